package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.spi.cluster.MemoryStore;
import io.actorboot.spi.cluster.Store;
import io.actorboot.testing.ManualTime;
import io.actorboot.testing.TestNode;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Errors in the cluster's own work, on real threads. */
@Timeout(60)
class ClusterErrorTest extends TestNode {

    private static final Duration LEASE = Duration.ofSeconds(2);

    private final Map<String, Queue<Supplier<Object>>> faults = new ConcurrentHashMap<>();
    private final Semaphore renewals = new Semaphore(0);

    private void failOnce(String request, Supplier<Object> fault) {
        faults.computeIfAbsent(request, any -> new ConcurrentLinkedQueue<>()).add(fault);
    }

    /** The store's own clock stands still, so only the node can give the lease up. */
    private ActorNode join() {
        MemoryStore memory = new MemoryStore(new ManualTime(), LEASE);
        Store.Provider provider = (cluster, name) -> {
            Store store = memory.open(cluster, name);
            InvocationHandler faulty = (proxy, method, arguments) -> {
                Supplier<Object> fault = faults.getOrDefault(method.getName(), new ConcurrentLinkedQueue<>())
                        .poll();
                if (fault == null && method.getName().equals("renew")) {
                    renewals.release();
                }
                return fault != null ? fault.get() : method.invoke(store, arguments);
            };
            return (Store) Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {Store.class}, faulty);
        };
        return another(
                newName(),
                builder -> builder.network(
                                NetworkSpec.enabled("a cookie for tests").withAcceptor(Acceptor.onPort(0)))
                        .cluster(ClusterSpec.defaults().withCoordinator(provider)));
    }

    private static Object outOfMemory() {
        throw new OutOfMemoryError("planned");
    }

    @Test
    void theNodeRegistersAndRenewsItsLeaseThoughEachRequestFirstRunsOutOfMemory() throws InterruptedException {
        Stream.of("grant", "commit", "renew").forEach(request -> failOnce(request, ClusterErrorTest::outOfMemory));

        ActorNode member = join();

        renewals.acquire();
        assertThat(faults.values()).allMatch(Queue::isEmpty);
        assertThat(member.cluster().nodes()).containsExactly(member.name());
    }

    @Test
    void theRenewalsGoOnAfterAnAnswerIsLost() throws InterruptedException {
        failOnce("renew", CompletableFuture::new);

        join();

        renewals.acquire();
        assertThat(faults.get("renew")).isEmpty();
    }
}
