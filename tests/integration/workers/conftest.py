from collections import deque

import pytest

from orderpoint.planning.kinds import KINDS
from orderpoint.settings.environment import Settings
from orderpoint.workers.runner import Runner
from orderpoint.workers.store.connection import Connection
from orderpoint.workers.store.jobs import JobStore
from orderpoint.workers.store.parts import PartStore
from tests.integration.workers.staged_kind import STAGED, create
from tests.running import RedisServer


class Workshop:
    """The store and a runner on a real Redis, with the test delivering the messages, or losing them."""

    def __init__(self, server):
        settings = Settings(redis_url=server.url, lease_seconds=1)
        self.redis, self.connection, self.messages = server.client, Connection(settings), deque()
        self.jobs, self.parts = JobStore(self.connection, settings, list(KINDS)), PartStore(self.connection, settings)
        self.runner = Runner(self.parts, self.messages.extend)

    def create(self, *arguments, **options):
        job, messages = create(self.jobs, *arguments, **options)
        self.messages.extend(messages)
        return job

    def now(self, job):
        return self.jobs.get(job.owner, job.id)

    def run_one(self):
        self.messages.popleft()
        self.runner.take_turn("test")

    def run_all(self):
        while self.messages:
            self.run_one()


@pytest.fixture(scope="module")
def redis_server():
    with RedisServer() as server:
        yield server


@pytest.fixture
def shop(redis_server, monkeypatch):
    redis_server.client.config_set("maxmemory", 0)
    redis_server.client.flushall()
    monkeypatch.setitem(KINDS, STAGED.name, STAGED)
    return Workshop(redis_server)
