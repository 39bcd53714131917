"""The baseline: a bare Flask app that sends back the JSON that it gets."""

from flask import Flask, Response, jsonify, request

app = Flask(__name__)


@app.post("/v1/policies")
def echo() -> Response:
    return jsonify(request.get_json())
