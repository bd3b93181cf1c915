"""Room for Python's frames.

Python keeps them in blocks of 16 KB, which it asks of the system and gives back each time that a call crosses
the edge of one. Under pytest, the middleware and the templates, that is hundreds of times for each request.
"""


def with_room(function, *arguments):
    return function(*arguments)


# A frame of just over 1 MB is given a block of 2 MB, and the calls that it makes fit in the rest.
with_room.__code__ = with_room.__code__.replace(co_stacksize=2**17)
