package io.actorboot.testing;

import static io.actorboot.testing.TestNode.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorException;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What every {@link Store} that arbitrates must do. */
public abstract class StoreSuite {

    private final List<Store> stores = new ArrayList<>();
    private final String cluster = "c" + UUID.randomUUID();
    protected final String root = "cluster/" + cluster + "/";

    /** Returns the coordinator, whose leases last for {@link #timeToLive}. */
    protected abstract Store.Provider provider();

    protected final Duration timeToLive() {
        return Duration.ofSeconds(4);
    }

    /** Lets a little time pass, if the coordinator's clock does not run by itself. */
    protected void tick() {}

    @AfterEach
    protected final void closeStores() {
        stores.forEach(Store::close);
    }

    protected final Client connect() {
        return connect(provider());
    }

    protected final Client connect(Store.Provider provider) {
        Client client = new Client(provider.open(cluster, "n" + stores.size() + "@localhost"));
        stores.add(client.store);
        client.store.watch(List.of(root), client.changes::addAll);
        return client;
    }

    protected static <T> T within(Future<T> future) {
        return TestNode.within(future);
    }

    @Test
    void aKeyKeepsTheRevisionThatCreatedItUntilItIsDeleted() {
        Client client = connect();

        assertThat(client.write("a", 0, "1", 0)).isTrue();
        Store.Entry first = client.await("a", "1");
        assertThat(client.write("a", first.modified(), "2", 0)).isTrue();
        Store.Entry second = client.await("a", "2");
        assertThat(client.write("a", second.modified(), null, 0)).isTrue();
        assertThat(client.write("a", 0, "3", 0)).isTrue();

        assertThat(first.created()).isPositive().isEqualTo(first.modified()).isEqualTo(second.created());
        assertThat(second.modified()).isGreaterThan(first.modified());
        assertThat(client.await("a", "3").created()).isGreaterThan(second.modified());
        assertThat(client.values()).containsExactly("1", "2", null, "3");
    }

    @Test
    void aTransactionAppliesAllOfItsWritesAtOneRevisionOrNone() {
        Client client = connect();
        client.write("taken", 0, "first", 0);
        List<Store.Write> writes = IntStream.range(1, Store.MAX_WRITES)
                .mapToObj(i -> new Store.Write(root + i, 0, "v" + i, 0))
                .collect(Collectors.toCollection(ArrayList::new));

        writes.add(new Store.Write(root + "taken", 0, "second", 0));
        assertThat(within(client.store.commit(writes))).isFalse();
        long revision = client.await("taken", "first").modified();
        writes.set(writes.size() - 1, new Store.Write(root + "taken", revision, "third", 0));
        assertThat(within(client.store.commit(writes))).isTrue();

        long last = client.await("taken", "third").modified();
        assertThat(client.changes.subList(1, client.changes.size()))
                .hasSize(Store.MAX_WRITES)
                .allMatch(change -> change.entry().modified() == last);
    }

    @Test
    void aWatchBeginsWithThePresentKeysOfItsPrefixes() {
        Client writer = connect();
        writer.write("a/1", 0, "old", 0);
        writer.write("a/1", writer.await("a/1", "old").modified(), "new", 0);
        writer.write("b/1", 0, "other", 0);
        Client reader = new Client(provider().open(cluster, "reader@localhost"));
        stores.add(reader.store);

        reader.store.watch(List.of(root + "a/"), reader.changes::addAll);

        assertThat(reader.values()).containsExactly("new");
        writer.write("b/2", 0, "other", 0);
        writer.write("a/2", 0, "later", 0);
        reader.await("a/2", "later");
        assertThat(reader.values()).containsExactly("new", "later");
    }

    @Test
    void textComesBackAsItWasWritten() {
        Client client = connect();
        List<String> texts =
                List.of("", "it's", "\\'; drop table x; --", "\\0041 \\u0041", "%s ? $1 {d '1'}", "a\0b\n", "é日本😀");

        texts.forEach(text -> assertThat(client.write("k" + text, 0, text, 0)).isTrue());

        Client late = connect();
        texts.forEach(text -> List.of(client, late).forEach(reader -> reader.await("k" + text, text)));
    }

    @Test
    void rivalsLoseNoUpdateAndAllSeeEveryRevisionInOneOrder() {
        List<Client> rivals = Stream.generate(this::connect).limit(4).toList();
        rivals.getFirst().write("count", 0, "0", 0);
        rivals.forEach(rival -> rival.await("count", "0"));

        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            rivals.stream()
                    .map(rival -> threads.submit(() -> {
                        for (int added = 0; added < 25; ) {
                            Store.Entry seen = rival.entry("count");
                            String next = String.valueOf(Integer.parseInt(seen.value()) + 1);
                            added += rival.write("count", seen.modified(), next, 0) ? 1 : 0;
                        }
                    }))
                    .toList()
                    .forEach(StoreSuite::within);
        }

        for (Client rival : rivals) {
            rival.await("count", "100");
            assertThat(rival.values())
                    .isEqualTo(IntStream.rangeClosed(0, 100)
                            .mapToObj(String::valueOf)
                            .toList());
            assertThat(rival.changes)
                    .map(change -> change.entry().modified())
                    .isSorted()
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void aRevokedLeaseTakesItsKeysAndCanNeitherBeRenewedNorUsed() {
        Client client = connect();
        long lease = within(client.store.grant()).id();
        client.write("leased", 0, "x", lease);
        client.write("lasting", 0, "y", 0);
        assertThat(client.await("leased", "x").lease()).isEqualTo(lease);
        assertThat(within(client.store.renew(lease))).isTrue();

        within(client.store.revoke(lease));
        within(client.store.revoke(lease));

        eventually(() -> assertThat(client.entry("leased")).isNull());
        assertThat(client.entry("lasting")).isNotNull();
        assertThat(within(client.store.renew(lease))).isFalse();
        assertThat(TestNode.failureOf(client.store.commit(List.of(new Store.Write(root + "again", 0, "z", lease)))))
                .isInstanceOf(ActorException.class)
                .hasMessageContaining("lease");
    }

    @Test
    void aLeaseEndsUnlessItIsRenewed() {
        Client living = connect();
        Client dead = connect();
        Store.Lease kept = within(living.store.grant());
        living.write("kept", 0, "x", kept.id());
        dead.write("lost", 0, "y", within(dead.store.grant()).id());
        dead.store.close();
        living.await("lost", "y");

        eventually(() -> {
            tick();
            within(living.store.renew(kept.id()));
            assertThat(living.entry("lost")).isNull();
        });

        assertThat(kept.timeToLive()).isEqualTo(timeToLive());
        assertThat(living.values()).containsExactly("x", "y", null);
    }

    /** A store with what its watch has told. */
    protected final class Client {
        public final Store store;
        public final List<Store.Change> changes = new CopyOnWriteArrayList<>();

        Client(Store store) {
            this.store = store;
        }

        public boolean write(String name, long expected, String value, long lease) {
            return within(store.commit(List.of(new Store.Write(root + name, expected, value, lease))));
        }

        public Store.Entry entry(String name) {
            return List.copyOf(changes).reversed().stream()
                    .filter(change -> change.key().equals(root + name))
                    .findFirst()
                    .map(Store.Change::entry)
                    .orElse(null);
        }

        public Store.Entry await(String name, String value) {
            eventually(() -> assertThat(entry(name))
                    .isNotNull()
                    .extracting(Store.Entry::value)
                    .isEqualTo(value));
            return entry(name);
        }

        public List<String> values() {
            return changes.stream()
                    .map(change ->
                            change.entry() == null ? null : change.entry().value())
                    .toList();
        }
    }
}
