"""An address is read as it was meant, or refused."""

import pytest
from django.core.exceptions import ImproperlyConfigured


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("RISKPORTAL_MAIL_URL", "smtps://user:25/hunter2@mail.example", "%2F"),
        ("RISKPORTAL_MAIL_URL", "smtps://user:/hunter2@mail.example", "%2F"),
        ("RISKPORTAL_MAIL_URL", "smtps://user:hunter2/x@mail.example", "%2F"),
        ("RISKPORTAL_MAIL_URL", "smtps://user:25#hunter2@mail.example", "%23"),
        ("RISKPORTAL_MAIL_URL", "smtp:user:hunter2@mail.example", "starts with smtp://"),
        ("RISKPORTAL_MAIL_URL", "smtp:///mail.example", "no valid host"),
        ("RISKPORTAL_MAIL_URL", "smtp://mail.example?tls=true", "should look like"),
        ("DATABASE_URL", "postgresql://user:12/hunter2@db/portal", "%2F"),
        ("DATABASE_URL", "postgresql://user:12?hunter2@db/portal", "%3F"),
        ("DATABASE_URL", "postgresql:db/portal", "starts with postgresql://"),
        ("REDIS_URL", "redis://:12/hunter2@cache:6379/0", "%2F"),
        ("REDIS_URL", "redis://:hunter2;x@cache:6379/0", "%3B"),
        ("REDIS_URL", "redis://cache/jobs", "should look like"),
        ("REDIS_URL", "redis:cache", "starts with redis://"),
        ("REDIS_CA_CERTIFICATE", "missing.pem", "there is none"),
        ("REDIS_CA_CERTIFICATE", __file__, "rediss://"),
        ("RISKPORTAL_TIMESTAMP_URL", "https://user:12/hunter2@clock.example/", "%2F"),
        ("RISKPORTAL_TIMESTAMP_URL", "https:clock.example", "starts with https://"),
        ("RISKPORTAL_URL", "https://risk.example.org?x=1", "should look like"),
        ("RISKPORTAL_MAP_TILES", "https:tiles.example/{z}/{x}/{y}.png", "starts with https://"),
    ],
)
def test_a_misleading_address_is_refused_with_its_cause(configured, name, value, cause):
    with pytest.raises(ImproperlyConfigured) as refused:
        configured("hosting", **{name: value}), configured(**{name: value})
    assert name in str(refused.value) and cause in str(refused.value) and "hunter2" not in str(refused.value)


def test_unusual_addresses_that_are_sound_are_read(configured):
    mail = configured(RISKPORTAL_MAIL_URL="smtp+tls://me@agency.example:a%2Fb@mail.example/")
    assert [mail[f"EMAIL_{part}"] for part in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")] == [
        "me@agency.example",
        "a/b",
        "mail.example",
        587,
    ]
    database = configured(DATABASE_URL="postgresql:///portal?host=/run/db&user=me@server")["DATABASES"]["default"]
    assert (database["NAME"], database["OPTIONS"]["user"]) == ("portal", "me@server")
    tiles = "https://{s}.tiles.example/{z}/{x}/{y}@2x.png?key=1"
    assert configured("hosting", RISKPORTAL_MAP_TILES=tiles)["MAP_TILES"] == tiles


def test_a_new_folder_for_keys_is_refused_until_the_old_keys_are_in_it(configured, tmp_path):
    secret = configured("hosting", RISKPORTAL_DATA_DIR=tmp_path)["SECRET_KEY"]
    apart = {"RISKPORTAL_DATA_DIR": tmp_path, "RISKPORTAL_KEYS_DIR": tmp_path / "apart"}
    with pytest.raises(ImproperlyConfigured, match=r"RISKPORTAL_KEYS_DIR lacks .* move secret-key from"):
        configured("hosting", **apart)
    (tmp_path / "keys/secret-key").rename(tmp_path / "apart/secret-key")
    assert configured("hosting", **apart)["SECRET_KEY"] == secret
