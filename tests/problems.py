from orderpoint.service.api.problems import as_problem


def problem_of(response, status, code):
    """The problem document of a response, which must have this status and code."""
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json"), (
        response.text
    )
    document = response.json()
    assert (document["status"], document["code"]) == (status, code)
    assert document["detail"]
    return document


def status_of(error):
    """The HTTP status that the service gives an InputError."""
    return as_problem(error.document)["status"]
