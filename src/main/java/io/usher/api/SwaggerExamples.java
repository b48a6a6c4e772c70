package io.usher.api;

/** What Swagger UI fills in. Each works as it is against the bundled systems. */
final class SwaggerExamples {
    static final String SYSTEM = "example-fees";
    static final String BOOKED_SYSTEM = "example-clinic";
    static final String NEW_SYSTEM = "my-farm";

    static final String DEFINITION = """
            {"arrivals": {"type": "poisson", "rate": 3.2},
             "jobSize": {"type": "lognormal", "mean": 1, "cv": 2},
             "servers": [{"id": "a", "speed": 2}, {"id": "b"}, {"id": "c"}],
             "policy": {"type": "fpi", "basis": {"type": "round-robin", "weights": [2, 1, 1]}}}""";

    static final String DECISION = """
            {"job": {"size": 1},
             "servers": [{"id": "primary", "backlog": 3.768}, {"id": "secondary", "backlog": 0}]}""";

    static final String RESCHEDULE = """
            {"servers": [{"id": "room-1", "count": 5}, {"id": "room-2", "count": 0}, {"id": "room-3", "count": 1}]}""";

    static final String JOB = """
        {"id": "r1", "size": 2}""";

    static final String COMPLETION = """
        {"id": "r1", "outcome": "ok"}""";

    static final String DRAIN = """
        {"server": "secondary", "drained": false}""";

    static final String MAP = """
        {"x": "primary", "y": "secondary", "job": {"size": 1}}""";

    static final String SIMULATION = """
            {"system": "example-heavy-tail", "jobs": 50000}""";

    private SwaggerExamples() {}
}
