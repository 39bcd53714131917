"""The permissions that Orderpoint's Redis user needs, and a check that it has them."""

import orjson
import redis

from orderpoint.workers.store.connection import PREFIX, Connection

_KEY, _CHANNEL = f"{PREFIX}any", f"{PREFIX}ended"
# The commands that are needed, with example arguments. Redis is asked whether they are allowed, and none is run.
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
    """Return whether an error means that a permission is missing. Inside a script, only its text shows that."""
    signs = ("ACL failure", "The user executing the script")
    return isinstance(error, redis.exceptions.NoPermissionError) or any(sign in str(error) for sign in signs)


def missing_permissions(connection: Connection) -> str | None:
    """Return a message that names the missing permissions, or None. Raise RedisError if Redis cannot be asked."""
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
