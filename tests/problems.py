def problem_of(response, status, code):
    """The problem document of a response, which must have this status and code."""
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json"), (
        response.text
    )
    document = response.json()
    assert (document["status"], document["code"]) == (status, code)
    assert document["detail"]
    return document
