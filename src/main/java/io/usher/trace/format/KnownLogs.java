package io.usher.trace.format;

import static io.usher.trace.format.ColumnRole.METHOD;
import static io.usher.trace.format.ColumnRole.PORT;
import static io.usher.trace.format.ColumnRole.REQUEST_SIZE;
import static io.usher.trace.format.ColumnRole.ROUTE;
import static io.usher.trace.format.ColumnRole.SERVER;
import static io.usher.trace.format.ColumnRole.SIZE;
import static io.usher.trace.format.ColumnRole.STATUS;
import static io.usher.trace.format.ColumnRole.TIME;
import static io.usher.trace.format.ColumnRole.WAIT;

import java.util.List;
import java.util.function.Predicate;

/**
 * The logs of particular programs. A role that is left out is found by its column's name. Of two that fit equally, the
 * first is taken.
 */
final class KnownLogs {
    private static final double S = 1;
    private static final double MS = 1e-3;

    private static final double NS = 1e-9;

    private static final String NO_STATUS = "the status 0, as a WebSocket or a TCP connection has";

    private static final String ENVOY_END =
            "$bytes_received $bytes_sent $duration $upstream_service_time \"$x_forwarded_for\" \"$user_agent\" \"$request_id\" \"$authority\" \"$upstream_host\"";
    private static final String AWS_TIMES =
            "$time $elb $client $target $request_processing_time $target_processing_time $response_processing_time $status $target_status_code $received_bytes $sent_bytes \"$request\"";

    static final List<LogDescription> ALL = List.of(
            haproxy("HAProxy's HTTP log")
                    .lines("[$time] $frontend $backend/$server $TR/$Tw/$Tc/$Tr/$Ta $status $bytes")
                    .with(TIME, "time"),
            haproxy("HAProxy's CLF log")
                    .lines(
                            "[$time] \"$request\" $status $bytes \"$referer\" \"$user_agent\" $client_port $millis \"$frontend\" \"$backend\" \"$server\" $TR $Tw $Tc $Tr $Ta")
                    .with(TIME, "time + millis")
                    .unit(MS, "millis"),
            new LogDescription("HAProxy's TCP log")
                    .lines("[$time] $frontend $backend/$server $Tw/$Tc/$Tt $bytes $termination_state")
                    .with(TIME, "time")
                    .with(SIZE, "Tt - Tw - Tc")
                    .with(WAIT, "Tw + Tc")
                    .unit(MS, "Tw", "Tc", "Tt")
                    .jobsAre(row -> !row.cell("Tc").startsWith("-"), "no connection to a server"),
            envoy("Istio's access log")
                    .lines(
                            "[$start_time] \"$request\" $response_code $response_flags $response_code_details $termination_details \"$transport_failure\" "
                                    + ENVOY_END),
            envoy("Envoy's access log").lines("[$start_time] \"$request\" $response_code $response_flags " + ENVOY_END),
            envoy("Envoy's JSON log").having("start_time", "duration", "upstream_host"),
            envoy("Envoy's JSON log").having("start_time", "duration", "response_flags"),
            aws("an AWS Application Load Balancer's log")
                    .lines(
                            "$type " + AWS_TIMES
                                    + " \"$user_agent\" $ssl_cipher $ssl_protocol $target_group_arn \"$trace_id\" \"$domain_name\" \"$chosen_cert_arn\" $matched_rule_priority $request_creation_time")
                    .with(TIME, "request_creation_time"),
            aws("an AWS Application Load Balancer's log")
                    .lines("$type " + AWS_TIMES)
                    .with(TIME, "time - request_processing_time - target_processing_time - response_processing_time"),
            aws("an AWS Classic Load Balancer's log").lines(AWS_TIMES).with(TIME, "time"),
            new LogDescription("Traefik's access log")
                    .lines(
                            "[$start] \"$request\" $status $bytes \"$referer\" \"$user_agent\" $count \"$router\" \"$server\" ${duration}ms")
                    .unit(MS, "duration")
                    .jobsAre(answered("status"), NO_STATUS),
            new LogDescription("Traefik's JSON log")
                    .having("Duration", "StartUTC")
                    .with(TIME, "StartUTC")
                    .with(SIZE, "Duration")
                    .with(SERVER, "ServiceAddr")
                    .unit(NS, "Duration", "OriginDuration", "Overhead")
                    .jobsAre(answered("DownstreamStatus"), NO_STATUS),
            new LogDescription("Kong's JSON log")
                    .having("started_at", "latencies.request", "latencies.kong", "latencies.proxy")
                    .with(TIME, "started_at")
                    .with(SIZE, "latencies.request - latencies.kong")
                    .with(WAIT, "latencies.kong")
                    .with(ROUTE, "request.uri")
                    .with(METHOD, "request.method")
                    .with(REQUEST_SIZE, "request.size")
                    .with(SERVER, "tries[].ip")
                    .with(PORT, "tries[].port")
                    .with(STATUS, "response.status")
                    .unit(MS, "latencies.request", "latencies.kong", "latencies.proxy", "latencies.receive")
                    .jobsAre(row -> !row.cell("latencies.proxy").startsWith("-"), "no reply from a server"),
            new LogDescription("uWSGI's log")
                    .lines(
                            "[pid: $pid|$_} [$start] $method $uri => generated $bytes bytes in $duration $_($protocol $status)")
                    .with(SERVER, "pid"),
            gin("\"$path\""),
            gin("$path"),
            new LogDescription("php-fpm's access log")
                    .lines(" $time_local \"$request\" $status $script $duration $memory $cpu%")
                    .with(TIME, "time_local")
                    .with(SIZE, "duration")
                    .unit(MS, "duration"),
            rails("time - duration"),
            rails("start"),
            new LogDescription("Rails's log from lograge")
                    .having("controller", "action", "duration")
                    .with(SIZE, "duration")
                    .unit(MS, "duration", "view", "db"),
            pino("Fastify's log")
                    .having("time", "reqId", "responseTime")
                    .inTwoLines("req.url", "responseTime", "hostname", "pid", "reqId"),
            pino("pino's HTTP log").having("time", "res.statusCode", "responseTime"),
            new LogDescription("an OpenStack service's log")
                    .lines("$date $clock $pid $_\"$request\" status: $status len: $bytes time: $duration")
                    .with(TIME, "date + clock - duration")
                    .with(SERVER, "pid")
                    .unit(S, "duration"),
            new LogDescription("Caddy's JSON log")
                    .having("ts", "duration", "request.uri")
                    .with(TIME, "ts - duration")
                    .with(SIZE, "duration")
                    .unit(S, "duration")
                    .jobsAre(answered("status"), NO_STATUS),
            new LogDescription("Google Cloud's request log")
                    .having("timestamp", "httpRequest.latency")
                    .with(TIME, "timestamp")
                    .with(SIZE, "httpRequest.latency"),
            new LogDescription("Heroku's router log")
                    .having("time", "dyno", "service")
                    .with(TIME, "time - service")
                    .with(SIZE, "service")
                    .with(SERVER, "dyno"),
            w3c("CloudFront's log", S).having("date", "time", "time-taken", "x-edge-location"),
            w3c("IIS's log", MS).having("date", "time", "time-taken", "sc-win32-status"),
            w3c("IIS's log", MS).having("date", "time", "time-taken", "sc-substatus"),
            w3c("IIS's log", MS).having("date", "time", "time-taken").writtenBy("Microsoft.*"),
            w3c("Tomcat's log", S).having("date", "time", "time-taken").writtenBy("Apache Tomcat/\\d\\..*"),
            // From version 10 on, Tomcat logs the start of a request, and time-taken has no fractions unless asked.
            new LogDescription("Tomcat's log")
                    .having("date", "time")
                    .writtenBy("Apache Tomcat.*")
                    .with(TIME, "date + time")
                    .with(SERVER, "s-ip")
                    .unit(S, "time-taken", "time-taken-fracsec"),
            new LogDescription("JMeter's results")
                    .having("timeStamp", "elapsed", "label")
                    .with(TIME, "timeStamp")
                    .with(SIZE, "elapsed")
                    .with(ROUTE, "label")
                    .with(REQUEST_SIZE, "sentBytes")
                    .unit(MS, "elapsed", "Latency", "Connect"),
            k6("metric_name", "timestamp", "metric_value", ""),
            k6("metric", "data.time", "data.value", "data.tags."),
            slurm("Elapsed"),
            slurm("ElapsedRaw").unit(S, "ElapsedRaw"));

    private KnownLogs() {}

    /** Tr ends with the reply's headers, while a server is busy until its last byte. */
    private static LogDescription haproxy(String name) {
        return new LogDescription(name)
                .with(SIZE, "Ta - TR - Tw - Tc")
                .with(WAIT, "TR + Tw + Tc")
                .with(SERVER, "server")
                .unit(MS, "TR", "Tw", "Tc", "Tr", "Ta")
                .jobsAre(row -> !row.cell("Tr").startsWith("-"), "no reply from a server");
    }

    private static LogDescription envoy(String name) {
        return new LogDescription(name)
                .with(TIME, "start_time")
                .with(SIZE, "duration")
                .unit(MS, "duration", "upstream_service_time")
                .jobsAre(answered("response_code"), NO_STATUS);
    }

    private static Predicate<LogFormat.Row> answered(String status) {
        return row -> !row.whole(status).equals("0");
    }

    private static LogDescription aws(String name) {
        return new LogDescription(name)
                .with(SIZE, "target_processing_time")
                .with(SERVER, "target")
                .unit(S, "request_processing_time", "target_processing_time", "response_processing_time");
    }

    private static LogDescription gin(String path) {
        return new LogDescription("Gin's log")
                .lines("[GIN] $date - $clock | $status | $duration |$_| $method " + path)
                .with(TIME, "date + clock - duration");
    }

    /** Without the logger's own time, there is only the one in the line that starts a request. */
    private static LogDescription rails(String time) {
        return new LogDescription("Rails's log")
                .lines(new RailsFormat())
                .inTwoLines("path", "duration", "pid", "tags")
                .with(TIME, time)
                .with(SERVER, "pid");
    }

    private static LogDescription pino(String name) {
        return new LogDescription(name)
                .with(TIME, "time - responseTime")
                .with(SIZE, "responseTime")
                .with(SERVER, "hostname")
                .unit(MS, "responseTime");
    }

    /** These programs log the time at which the reply was complete. */
    private static LogDescription w3c(String name, double unit) {
        return new LogDescription(name)
                .with(TIME, "date + time - time-taken")
                .with(SIZE, "time-taken")
                .with(SERVER, "s-ip")
                .unit(unit, "time-taken");
    }

    private static LogDescription k6(String metric, String time, String value, String tags) {
        return new LogDescription("k6's results")
                .having(metric, time, value)
                .with(TIME, time + " - " + value)
                .with(SIZE, value)
                .with(ROUTE, tags + "name")
                .with(METHOD, tags + "method")
                .unit(MS, value)
                .jobsAre(
                        row -> row.cell(metric).equals("http_req_duration")
                                && !row.cell(value).isEmpty(),
                        "another metric than http_req_duration");
    }

    private static LogDescription slurm(String elapsed) {
        return new LogDescription("Slurm's sacct")
                .having("JobID", "Submit", elapsed)
                .with(TIME, "Submit")
                .with(SIZE, elapsed)
                .with(WAIT, "Start - Submit")
                .with(ROUTE, "User")
                .with(SERVER, "NodeList")
                .jobsAre(row -> !row.cell("JobID").contains("."), "a step of a job");
    }
}
