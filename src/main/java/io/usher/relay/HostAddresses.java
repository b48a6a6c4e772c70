package io.usher.relay;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.AsyncCacheLoader;
import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.resolver.NameResolver;
import io.netty.resolver.dns.DnsNameResolverBuilder;
import io.netty.resolver.dns.DnsServerAddressStreamProviders;
import io.netty.util.concurrent.Future;
import io.usher.model.validation.Limits;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.springframework.util.function.SingletonSupplier;

/** The addresses of servers' names. A name is looked up again in the background, and keeps them until that succeeds. */
@SuppressWarnings("FutureReturnValueIgnored") // The listener takes a failure too.
final class HostAddresses {
    /** The resolver answers from its own cache until a record's time to live has ended. */
    private static final Duration REFRESH = Duration.ofSeconds(1);

    private final AsyncLoadingCache<String, List<InetAddress>> known;

    /** @param clock in nanoseconds */
    HostAddresses(Supplier<NameResolver<InetAddress>> resolver, LongSupplier clock) {
        known = Caffeine.newBuilder()
                .maximumSize(Limits.SERVERS)
                .refreshAfterWrite(REFRESH)
                .ticker(clock::getAsLong)
                .executor(Runnable::run)
                .buildAsync(new AsyncCacheLoader<String, List<InetAddress>>() {
                    @Override
                    public CompletableFuture<List<InetAddress>> asyncLoad(String name, Executor executor) {
                        return asyncReload(name, List.of(), executor);
                    }

                    @Override
                    public CompletableFuture<List<InetAddress>> asyncReload(
                            String name, List<InetAddress> last, Executor executor) {
                        CompletableFuture<List<InetAddress>> found = new CompletableFuture<>();
                        Future<List<InetAddress>> lookup = resolver.get().resolveAll(name);

                        lookup.addListener(done -> found.complete(requireNonNullElse(lookup.getNow(), last)));
                        return found;
                    }
                });
    }

    /** It goes by this machine's hosts file and name servers. Most relays have no names, so it is made on first use. */
    static Supplier<NameResolver<InetAddress>> machinesResolver(EventLoop executor) {
        return SingletonSupplier.of(() -> new DnsNameResolverBuilder(executor)
                .datagramChannelType(NioDatagramChannel.class)
                .socketChannelType(NioSocketChannel.class)
                .nameServerProvider(DnsServerAddressStreamProviders.platformDefault())
                .completeOncePreferredResolved(false)
                .build());
    }

    /** The list is empty if the name has never been found. */
    CompletableFuture<List<InetAddress>> of(String name) {
        return known.get(name);
    }
}
