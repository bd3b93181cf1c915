"""Using the admin's pages as a browser would: what is posted back is what the page showed."""

from html.parser import HTMLParser

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags


class _Inputs(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.values, self.options, self.select = {}, {}, None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attrs = dict(attributes)
        if tag == "select":
            self.select = attrs["name"]
            self.options[self.select] = []
        elif tag == "option":
            self.options[self.select].append(attrs["value"])
            if "selected" in attrs:
                self.values[self.select] = attrs["value"]
        elif tag == "input" and attrs.get("type") == "checkbox":
            if "checked" in attrs:
                self.values[attrs["name"]] = "on"
        elif tag == "input" and attrs.get("type") == "radio":
            if "checked" in attrs:
                self.values[attrs["name"]] = attrs["value"]
        elif tag == "input" and "name" in attrs and attrs["type"] != "submit":
            self.values[attrs["name"]] = attrs.get("value", "")


def url_of(record, page="change"):
    return reverse(f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}", args=[record.pk])


def list_url(model):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")


def add_url(model, **parent):
    return f"{list_url(model)}add/" + "".join(f"?{name}={record.pk}" for name, record in parent.items())


def inputs_of(response):
    assert response.status_code == 200
    return _Inputs(response.text)


def submit(client, url, **typed):
    return client.post(url, inputs_of(client.get(url)).values | typed)


def save(client, url, **typed):
    response = submit(client, url, **typed)
    assert response.status_code == 302, errors_of(response)
    return response


def errors_of(response):
    assert response.status_code == 200
    return {name: " ".join(errors) for name, errors in response.context["adminform"].form.errors.items()}


def words_of(client, url):
    response = client.get(url)
    assert response.status_code == 200
    return " ".join(strip_tags(response.text.replace("<", " <")).split())


def queries_of(client, url):
    client.get(url)  # Rulebooks are read once in a process.
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url).status_code == 200
    return len(queries)


def assert_staff_can_use(client, record):
    """Its pages open, and saving its form untouched changes nothing."""
    model = type(record)
    stored = model.objects.filter(pk=record.pk).values()
    before = {name: value for name, value in stored.get().items() if name != "revision"}
    for url in (list_url(model), f"{list_url(model)}?q=a", add_url(model), url_of(record, "delete")):
        assert client.get(url).status_code == 200, url
    assert client.get(save(client, url_of(record)).url).status_code == 200
    assert stored.values(*before).get() == before
    assert client.user.username in words_of(client, url_of(record, "history"))
    assert "delete_selected" not in client.get(list_url(model)).text


def assert_only_reads(client, record):
    model, versions = type(record), record.history.count()
    for url in (list_url(model), url_of(record), url_of(record, "history")):
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        assert 'name="_save"' not in response.text
    for url in (add_url(model), url_of(record), url_of(record, "delete")):
        assert client.post(url, {"post": "yes"}).status_code == 403, url
    old_version = f"{url_of(record, 'history')}{record.history.first().pk}/"
    assert client.post(old_version, follow=True).status_code == 404
    assert record.history.count() == versions


def assert_second_editor_is_refused(first, second, record, **change):
    opened = inputs_of(second.get(url_of(record))).values
    save(first, url_of(record), **change)
    versions = record.history.count()
    assert "Otra persona" in errors_of(second.post(url_of(record), opened))["__all__"]
    assert record.history.count() == versions
