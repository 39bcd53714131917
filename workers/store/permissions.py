"""The least that Orderpoint's Redis user must be allowed, and what to say when it is not."""

import orjson
import redis

from orderpoint.workers.store.connection import PREFIX, Connection

_KEY, _CHANNEL = f"{PREFIX}any", f"{PREFIX}ended"
# Each command with arguments of its form. They are checked, never run.
_CALLS = {
    "ping info time multi exec": [],
    "select": ["0"],
    "script|load": ["return"],
    "evalsha eval": ["return", "0"],
    "subscribe": [_CHANNEL],
    "publish": [_CHANNEL, "x"],
    "hgetall hkeys hlen hvals zcard llen persist unlink": [_KEY],
    "hget hmget hdel hexists zrem expire pexpireat lpush rpush brpop": [_KEY, "0"],
    "hset hincrby zadd zcount zrange zrangebyscore zrevrangebyscore zremrangebyscore": [_KEY, "0", "0"],
}
_COMMANDS = {command: arguments for commands, arguments in _CALLS.items() for command in commands.split()}
LEAST_RULES = " ".join(["~orderpoint:*", "&orderpoint:*", *(f"+{command}" for command in sorted(_COMMANDS))])


def is_forbidden(error: BaseException) -> bool:
    """Within a script, Redis reports a refusal as a plain error."""
    signs = ("ACL failure", "The user executing the script")
    return isinstance(error, redis.exceptions.NoPermissionError) or any(sign in str(error) for sign in signs)


def missing_permissions(connection: Connection) -> str | None:
    """A sentence that names them, or None. Raises RedisError if Redis cannot be asked."""
    calls = {command: [*command.split("|"), *arguments] for command, arguments in _COMMANDS.items()}
    try:
        refused = sorted(command.decode() for command in connection.run("permissions", orjson.dumps(calls)))
    except redis.RedisError as error:
        if not is_forbidden(error):
            raise
        cause = f"lacks a permission ({error})"
    else:
        if not refused:
            return None
        cause = f"may not run {', '.join(refused)} on Orderpoint's keys and channels"
    return f"The Redis user {cause}. It needs the ACL rules: {LEAST_RULES}"
