"""Kombu's Redis transport, made to deliver messages to a full Redis and to follow a failover."""

from typing import Any

import redis
from kombu.transport import redis as stock
from kombu.utils.json import dumps

# A job that was accepted cannot finish without a message for each later part. They are small, so they may
# go over Redis's memory limit.
_PUSH = "#!lua flags=allow-oom\nreturn redis.call('LPUSH', KEYS[1], ARGV[1])"


class Channel(stock.Channel):
    """Pushes each message with a script that may run when Redis is full, and reconnects if it reaches a replica."""

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        with self.conn_or_acquire() as client:
            arguments = _PUSH, 1, self.global_keyprefix + queue, dumps(message)
            try:
                client.eval(*arguments)
            except redis.ReadOnlyError:
                client.connection_pool.disconnect()
                client.eval(*arguments)


class Transport(stock.Transport):
    Channel = Channel
