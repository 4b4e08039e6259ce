import pytest
from flint import fmpq, fmpq_mat

from certify.api.check import check_certificate
from certify.report.document import Document
from certify.report.sections import records as section
from certify.suite.campaign import Failure, Options, run
from certify.suite.chapter import Request
from certify.suite.chapters import records

REQUEST = Request("quick", 0, tuple(topic.id for topic in records.topics()))


@pytest.fixture(scope="module")
def results():
    return list(run(records.plan(REQUEST), Options(jobs=0), identity={}, total=None, label="test"))


def test_every_record_holds_and_every_control_fails(results):
    findings = records.collect(REQUEST, results)
    assert [claim["id"] for claim in findings.claims] == list(REQUEST.claims)
    for claim in findings.claims:
        assert (claim["verdict"], claim["control"]["verdict"]) == ("certified", "refuted")
    assert len(findings.certificates) == 2 * len(findings.claims)
    assert all(check_certificate(c).valid for c in findings.certificates.values())


def test_records_lie_between_the_families_and_the_bounds(results):
    for job, result in results:
        if "bound" in result and not job.arguments["control"]:
            value = float(result["value"])
            assert max(map(float, result["families"].values()), default=0) <= value * (1 + 1e-4)
            assert value <= float(result["bound"])


def test_a_wrong_class_or_order_is_refuted():
    assert (
        records.judge(fmpq_mat([[2, 0], [0, 1]]), "dd", "ratio", fmpq(1))["verdict"] == "certified"
    )
    for rows in ([[1, 0], [0, 2]], [[3, 0], [2, 1]], [[1, 1], [1, 1]]):
        assert records.judge(fmpq_mat(rows), "dd", "ratio", fmpq(0))["verdict"] == "refuted"


def test_a_failed_case_is_undecided_and_is_not_drawn(results):
    broken = [(job, Failure("lost") if job.key == "records-dd:16" else r) for job, r in results]
    findings = records.collect(REQUEST, broken)
    assert findings.claims[0]["verdict"] == "undecided"
    assert findings.claims[0]["undecided"] == ["n = 16: lost"]
    doc = Document("test")
    section.write(doc, {"claims": findings.claims, "sections": {"records": findings.section}})
    assert "\n| 16 | – | " in doc.markdown()
    assert all(
        name in doc.figures["figures/records.svg"] for name in ("Corollary 9", "capped-cycle")
    )
