"""A WSGI application to try Usher on. A request with ?ms=20 keeps its worker for 20 ms."""
import time
from urllib.parse import parse_qs


def app(environ, start_response):
    time.sleep(float(parse_qs(environ["QUERY_STRING"]).get("ms", ["0"])[0]) / 1000)
    start_response("200 OK", [("Content-Length", "2")])
    return [b"ok"]
