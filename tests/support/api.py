from django.test import Client

from common.api.tokens import create_token
from tests.support.records import user_with


class Api:
    """Calls the API with a token of `user`. Paths are relative to /api/v1/; `if_match=` is a header."""

    def __init__(self, user):
        self.user = user
        self.secret = create_token(user=user, name="tests", days=1, by=user)

    def send(self, method, path, body=None, **headers):
        headers = {"authorization": f"Bearer {self.secret}"} | headers
        client = Client(enforce_csrf_checks=True, headers=headers)
        if method == "get":
            return client.get(f"/api/v1/{path}")
        return getattr(client, method)(f"/api/v1/{path}", {} if body is None else body, "application/json")

    def get(self, path, **headers):
        return self.send("get", path, **headers)

    def post(self, path, body=None, **headers):
        return self.send("post", path, body, **headers)

    def patch(self, path, body, **headers):
        """With the current version, unless another is given."""
        return self.send("patch", path, body, **headers or {"if_match": self.get(path)["ETag"]})

    def delete(self, path, **headers):
        return self.send("delete", path, **headers or {"if_match": self.get(path)["ETag"]})


def api_as(role):
    return Api(user_with(role))


def faults(response):
    """An error's status, and the fields that it names."""
    body = response.json()
    assert set(body) == {"code", "message", "problems"}, body
    return response.status_code, {problem["field"] for problem in body["problems"]} - {""}
