package io.usher.live.estimate;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.collection.BoundedMap;
import io.usher.model.text.SignificantDigits;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Charges each client the worker time that it has lately asked for and was not refused, and tells which clients are far
 * over their share. The clients that were seen longest ago are forgotten first, so a heavy one never is.
 */
public final class ClientShares {
    /** A client that sends one job in this many is remembered, however many others there are. */
    private static final int REMEMBERED = 4096;

    /** A charge fades over this many seconds or this many mean service times, whichever is longer. */
    private static final double LEAST_SECONDS = 10;

    private static final double SERVICE_TIMES = 100;

    /** A client that has sent nothing for this many of those spans no longer counts among the others. */
    private static final double GONE = 3;

    /** A client is far over its share at this multiple of the others' mean. Equal clients seldom differ by as much. */
    private static final double FAR = 3;

    /** It must also have this part of the heaviest one's charge, so that a busy user does not wait with a crawler. */
    private static final double NEAR_THE_HEAVIEST = 0.5;

    /** This many standard errors are taken off a charge, so that a few long jobs put no user over. */
    private static final double STANDARD_ERRORS = 2;

    /** All clients are looked at once for this many of them per charge, which bounds the time that a job takes. */
    private static final int LOOKS_PER_CHARGE = 16;

    /** Jobs that name no client count as one, which is never over its share. Else any name would go before them. */
    private static final String NAMELESS = "";

    private final Map<String, Account> accounts = new BoundedMap<>(REMEMBERED);
    private double span = LEAST_SECONDS;
    private long charges;
    private double looked;
    private List<Share> over = List.of();

    @Schema(name = "ClientShare", description = "A client whose held jobs go behind those of the others.")
    public record Share(
            @Schema(description = "A hash of its address or key.")
            String client,

            @Schema(description = "The network that its address is in, if it has asked this instance.") @Nullable
            String network,

            @Schema(description = "Its part of the worker time that all clients have lately used.")
            double share) {}

    private final class Account {
        @Nullable
        String network;

        double seen;
        double work;
        double squares;

        double work(double now) {
            return work * Math.exp((seen - now) / span);
        }

        /** The part of its charge that is not down to chance. */
        double sureWork(double now) {
            return Math.max(0, work - STANDARD_ERRORS * Math.sqrt(squares)) * Math.exp((seen - now) / span);
        }

        void add(double jobs, double size, double time) {
            double now = Math.max(seen, time);
            double kept = Math.exp((seen - now) / span);
            double left = size * Math.exp((time - now) / span);
            work = Math.max(0, kept * work + jobs * left);
            squares = Math.max(0, kept * kept * squares + jobs * left * left);
            seen = now;
        }
    }

    public void charge(@Nullable String client, @Nullable String network, double size, double arrival) {
        Account account = accounts.computeIfAbsent(client == null ? NAMELESS : client, name -> new Account());
        account.network = network == null ? account.network : network;
        account.add(1, size, arrival);
        charges++;
    }

    /** Takes back the charge for a job that reached no server. */
    public void refund(@Nullable String client, double size, double arrival) {
        Account account = accounts.get(client == null ? NAMELESS : client);
        if (account != null) {
            account.add(-1, size, arrival);
        }
    }

    /** The clients that are over their share, the heaviest first. */
    public List<Share> over(double meanServiceTime, double now) {
        if (charges * LOOKS_PER_CHARGE >= accounts.size() || now > looked + span / LEAST_SECONDS) {
            span = meanServiceTime > 0 ? Math.max(LEAST_SECONDS, SERVICE_TIMES * meanServiceTime) : LEAST_SECONDS;
            charges = 0;
            looked = now;
            accounts.values().removeIf(account -> now > account.seen + GONE * span);
            over = accounts.size() < 2 ? List.of() : find(now);
        }
        return over;
    }

    private List<Share> find(double now) {
        double sum = 0;
        double heaviest = 0;
        for (Account account : accounts.values()) {
            sum += account.work(now);
            heaviest = Math.max(heaviest, account.sureWork(now));
        }
        double total = sum;
        double least = NEAR_THE_HEAVIEST * heaviest;
        return accounts.entrySet().stream()
                .filter(entry -> {
                    double sure = entry.getValue().sureWork(now);
                    return sure >= least
                            && sure > FAR * (total - entry.getValue().work(now)) / (accounts.size() - 1)
                            && !entry.getKey().equals(NAMELESS);
                })
                .map(entry -> new Share(
                        entry.getKey(),
                        entry.getValue().network,
                        SignificantDigits.round(entry.getValue().work(now) / total, 3)))
                .sorted(Comparator.comparingDouble(share -> -share.share))
                .toList();
    }
}
