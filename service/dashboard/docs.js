// Without a validator, the page calls nothing but this service.
SwaggerUIBundle({ url: "/openapi.yaml", dom_id: "#specification", validatorUrl: null, deepLinking: true });
