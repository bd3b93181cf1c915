from tests.support.installation import free_port


def test_a_working_installation_is_healthy(office, client, settings):
    (settings.HOME / "queue").mkdir(exist_ok=True)

    response = client.get("/health/")

    assert (response.status_code, response.json()) == (200, {"database": True, "queue": True, "files": True})


def test_a_broker_that_is_down_is_named(office, client, settings):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"

    response = client.get("/health/")

    assert (response.status_code, response.json()["queue"]) == (503, False)
