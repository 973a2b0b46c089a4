"""An RFC 3161 timestamp service, whose every failure is a sentence for the person who wanted the report."""

from asn1crypto import cms, core, tsp
from pyhanko.sign.timestamps import HTTPTimeStamper

from assessments.errors import Refused

_INVALID = "did not answer with a valid timestamp"


class _Reply(core.Sequence):
    """A refusal has no token. asn1crypto's TimeStampResp requires one, so pyHanko cannot read why it was refused."""

    _fields = [("status", tsp.PKIStatusInfo), ("time_stamp_token", cms.ContentInfo, {"optional": True})]


def _failure(what: str) -> Refused:
    return Refused(f"The timestamp service {what}, so the report could not be signed.")


class TimestampService(HTTPTimeStamper):
    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        try:
            response = await super().async_request_tsa_response(req)
        except OSError as error:
            if (code := getattr(error.__cause__, "status", None)) is None:
                raise _failure("did not answer") from None
            raise _failure(f"refused the request (HTTP {code})" if code >= 400 else _INVALID) from None
        status = _Reply.load(response.dump())["status"].native
        if status["status"] != "granted":
            reasons = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())] or [status["status"]]
            raise _failure(f"refused the request ({'; '.join(map(str, reasons))[:200]})")
        return response

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await super().async_timestamp(message_digest, md_algorithm)
        except (OSError, ValueError, TypeError, KeyError):
            raise _failure(_INVALID) from None
