"""A WSGI application to try Usher on. A request with ?ms=20 keeps its worker for 20 ms, and ?bytes=100 sets its reply's length."""
import time
from urllib.parse import parse_qs


def app(environ, start_response):
    query = parse_qs(environ["QUERY_STRING"])
    environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
    time.sleep(float(query.get("ms", ["0"])[0]) / 1000)
    body = b"ok".ljust(int(query.get("bytes", ["0"])[0]))
    start_response("200 OK", [("Content-Length", str(len(body)))])
    return [body]
