"""Planning the chapters, running their jobs as one campaign, and joining what they find."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from certify.suite import campaign
from certify.suite.chapter import Chapter, Findings, Request, Topic
from certify.suite.chapters import families, functions, matrices, records

CHAPTERS: dict[str, Chapter] = {
    "matrices": matrices,
    "families": families,
    "functions": functions,
    "records": records,
}


def all_topics() -> list[Topic]:
    return [topic for chapter in CHAPTERS.values() for topic in chapter.topics()]


def run_chapters(request: Request, options: campaign.Options) -> dict[str, Findings]:
    wanted = {
        name: chapter
        for name, chapter in CHAPTERS.items()
        if any(request.wants(topic.id) for topic in chapter.topics())
    }
    sizes = {name: sum(1 for _ in chapter.plan(request)) for name, chapter in wanted.items()}
    jobs = chain.from_iterable(_named(name, wanted[name].plan(request)) for name in wanted)
    identity = {"profile": request.profile, "seed": request.seed, "claims": list(request.claims)}
    results = campaign.run(
        jobs, options, identity=identity, total=sum(sizes.values()), label="suite"
    )
    findings = {}
    for name, chapter in wanted.items():
        share = _unnamed(name, islice(results, sizes[name]))
        findings[name] = chapter.collect(request, share)
        if next(share, None):
            raise RuntimeError(f"the chapter {name} left results unread")
    next(results, None)  # reaching the end marks the campaign as finished
    return findings


def _named(chapter: str, jobs: Iterable[campaign.Job]) -> Iterator[campaign.Job]:
    return (replace(job, key=f"{chapter}/{job.key}") for job in jobs)


def _unnamed(
    chapter: str, results: Iterable[tuple[campaign.Job, Any]]
) -> Iterator[tuple[campaign.Job, Any]]:
    return ((replace(job, key=job.key.removeprefix(f"{chapter}/")), out) for job, out in results)
