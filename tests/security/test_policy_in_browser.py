import pytest
from playwright.sync_api import expect

from tests.support.installation import sign_in
from tests.support.records import PASSWORD

pytestmark = pytest.mark.once


@pytest.fixture
def root(live_server, django_user_model):
    """Made before the browser starts, whose event loop bars database calls."""
    return django_user_model.objects.create_superuser("root", password=PASSWORD).username


def test_the_admin_and_the_apis_page_work_and_an_inline_script_is_caught(root, live_server, browser):
    page = sign_in(browser, live_server.url, root)
    page.goto("/admin/totp/")
    assert page.locator(".key img").evaluate("image => image.naturalWidth")
    page.goto("/admin/auth/group/add/")
    expect(page.locator(".selector")).to_be_visible()
    page.goto("/admin/policies/beneficiary/add/")
    page.click(".select2-selection")
    page.goto("/api/v1/docs/")
    page.locator(".opblock-summary").first.click()
    expect(page.locator(".responses-wrapper")).to_be_visible()
    assert browser.violations == []

    with page.expect_console_message(lambda message: "inline script" in message.text):
        page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: '1'}))")
    assert browser.violations.pop()
