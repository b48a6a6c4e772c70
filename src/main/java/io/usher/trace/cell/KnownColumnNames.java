package io.usher.trace.cell;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names that logs commonly give to their columns. */
public final class KnownColumnNames {
    /** Each list goes from the surest names to the least sure. */
    public static final List<Set<String>> TIMES = tiers(
            "arrival arrivaltime arrivals arrivedat arrived submittime submit submitted submittedat",
            "start starttime startedat started starttimestamp startutc received receivedat requestedat",
            "msec",
            "time timestamp ts datetime timelocal timeiso8601 t epoch unixtime eventtime created createdat",
            "date");

    public static final List<Set<String>> DURATIONS = tiers(
            "servicetime service runtime processingtime executiontime exectime",
            "requesttime timetakenfracsec",
            "duration latency responsetime elapsed elapsedtime timetaken tr reqtime upstreamresponsetime requestduration");
    public static final List<Set<String>> AMOUNTS = tiers(
            "size jobsize work",
            "bytes bytessent bodybytessent responsebytes replybytes sizebytes contentlength tokens totaltokens");

    public static final List<Set<String>> ROUTES = tiers(
            "class jobclass",
            "route endpoint",
            "path requestpath uripath csuristem",
            "uri requesturi url requesturl csuri",
            "request req");

    public static final List<Set<String>> METHODS = tiers("method requestmethod httpmethod csmethod verb");

    public static final List<Set<String>> SERVERS =
            tiers("upstreamaddr upstreamaddress upstreamhost upstream", "backend backendaddr", "server serverip dyno");

    /** A plain content length is left out, since it is as often the reply's, which no proxy knows in advance. */
    public static final List<Set<String>> REQUEST_SIZES = tiers(
            "httpcontentlength requestcontentlength requestcontentsize",
            "requestsize requestlength requestbytes reqsize bytesreceived receivedbytes bytesread csbytes");

    public static final List<Set<String>> STATUSES = tiers("status statuscode responsecode scstatus downstreamstatus");

    private static final Pattern DURATION_WORD = Pattern.compile("(?i)duration|latenc|elapsed|took|taken");

    private KnownColumnNames() {}

    private static List<Set<String>> tiers(String... tiers) {
        return Stream.of(tiers).map(tier -> Set.of(tier.split(" "))).toList();
    }

    public static String key(String column) {
        String stem = TimeUnits.stem(column);
        // A field within a list tells of a part of the record, such as one try of several, so it keeps its whole path.
        return stem.substring(stem.contains("[]") ? 0 : stem.lastIndexOf('.') + 1)
                .toLowerCase(Locale.ROOT)
                .replaceAll("\\(utc\\)|[^a-z0-9]", "");
    }

    public static boolean known(String column) {
        return Stream.of(TIMES, DURATIONS, AMOUNTS).anyMatch(tiers -> among(tiers, column));
    }

    public static boolean isTime(String column) {
        return among(TIMES, column);
    }

    /** Whether the name of a column of times says that they are starts. */
    public static boolean isStart(String column) {
        return among(TIMES.subList(0, 2), column);
    }

    public static boolean isDuration(String column) {
        return among(DURATIONS, column);
    }

    /** Whether a column may be a duration, though its name is not one of the known ones. */
    public static boolean suggestsDuration(String column) {
        return DURATION_WORD.matcher(column).find() || (TimeUnits.inName(column).isPresent() && !isTime(column));
    }

    public static boolean isStatus(String column) {
        return among(STATUSES, column);
    }

    /** Whether the column counts bytes or the like, which say nothing of the load. */
    public static boolean isCount(String column) {
        return among(AMOUNTS.subList(1, 2), column);
    }

    private static boolean among(List<Set<String>> tiers, String column) {
        String key = key(column);
        return tiers.stream().anyMatch(tier -> tier.contains(key));
    }
}
