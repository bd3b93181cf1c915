from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from common.problems import Refused


def at_once(*actions):
    """Run each action on its own connection, all starting together. Gives their results or refusals."""
    start = Barrier(len(actions))

    def run(action):
        try:
            connection.ensure_connection()
            start.wait()
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))
