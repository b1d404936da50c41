package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.CallRejectedException;
import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;

/** Two nodes on etcd and PostgreSQL. */
@Tag("long")
class ClusterTest {

    @TempDir
    Path folder;

    private final String prefix = BankTestBase.newKey() + "-";
    private final List<String> keys =
            IntStream.range(0, 40).mapToObj(n -> prefix + n).toList();
    private final List<Application> nodes = new ArrayList<>();
    private EtcdServer etcd;
    private String url;

    @BeforeEach
    void startServers() {
        etcd = EtcdServer.start(folder);
        url = Database.POSTGRESQL.url(Database.POSTGRESQL.create());
    }

    @AfterEach
    void stop() {
        nodes.forEach(Application::close);
        etcd.close();
    }

    private Application join(String name, Class<?> source) {
        nodes.add(new Application(
                url,
                source,
                "actor.node.name=" + name,
                "actor.cluster.etcd.endpoints=" + etcd.url(),
                "actor.network.cookie=a cookie for tests",
                "actor.network.acceptors[0].port=0",
                "actor.jdbc.max-size=10KB"));
        return nodes.getLast();
    }

    private static Counter counter(Application node, String key) {
        return node.node.ref("counter").forKey(key).as(Counter.class);
    }

    private void awaitHomes(Application from, String... homes) {
        eventually(() ->
                assertThat(keys.stream().map(key -> counter(from, key).home())).containsOnly(homes));
    }

    @Test
    void stateMessagesAndRemindersFollowTheirKeysThroughAJoinAndALeave() {
        Application a = join("a", Durably.class);
        keys.forEach(key -> counter(a, key).remindEvery(50));
        AtomicBoolean sending = new AtomicBoolean(true);
        CompletableFuture<Integer> rounds = CompletableFuture.supplyAsync(
                () -> {
                    int round = 0;
                    for (; sending.get(); round++) {
                        for (int n = 0; n < keys.size(); n++) {
                            assertThat(counter(a, keys.get(n)).pass(keys.get((n + 1) % keys.size())))
                                    .isEqualTo(round);
                        }
                    }
                    return round;
                },
                task -> new Thread(task).start());

        Application b = join("b", Durably.class);
        awaitHomes(b, "a@localhost", "b@localhost");
        keys.forEach(key -> seenBy(key).clear());
        eventually(() -> assertThat(keys)
                .allSatisfy(
                        key -> assertThat(seenBy(key)).contains(counter(a, key).home())));
        b.close();
        sending.set(false);

        int sent = rounds.join();
        eventually(() -> assertThat(keys)
                .allSatisfy(key -> assertThat(counter(a, key).received()).isEqualTo(sent)));
        assertThat(a.jdbc.queryForList("select last_error from actor_parked")).isEmpty();
        assertThat(a.bean(MeterRegistry.class)
                        .get("actor.jdbc.conflicts")
                        .counter()
                        .count())
                .isZero();
    }

    @Test
    void aShardIsReleasedOnlyAfterItsStepsHaveBeenCommitted() throws Exception {
        Application a = join("a", Durably.class);
        keys.forEach(key -> counter(a, key).add().join());
        List<CompletableFuture<Integer>> held;
        List<CompletableFuture<Integer>> later;
        Application b;

        try (Connection lock = DriverManager.getConnection(url)) {
            lock.setAutoCommit(false);
            lock.createStatement().execute("select id from actor_state where component = 'counter' for update");
            held = keys.stream().map(key -> counter(a, key).add()).toList();
            b = join("b", Durably.class);
            CompletableFuture<Boolean> servesOtherKeys = new CompletableFuture<>();
            eventually(() -> {
                counter(b, BankTestBase.newKey())
                        .homeLater()
                        .thenAccept(home -> assertThat(home).isEqualTo("b@localhost"))
                        .thenRun(() -> servesOtherKeys.complete(true));
                assertThat(servesOtherKeys).isDone();
            });
            later = keys.stream().map(key -> counter(b, key).add()).toList();
            assertThat(held).noneMatch(CompletableFuture::isDone);
        }

        assertThat(held).extracting(CompletableFuture::join).containsOnly(2);
        assertThat(later).extracting(CompletableFuture::join).containsOnly(3);
        awaitHomes(b, "a@localhost", "b@localhost");
    }

    @Test
    void aPoolOnEachNodeGetsEachMessageOnceASingletonIsDurableAndAFailureKeepsItsClass() {
        Application a = join("a", Durably.class);
        Application b = join("b", Durably.class);
        awaitHomes(a, "a@localhost", "b@localhost");
        List<String> texts =
                IntStream.range(0, 20).mapToObj(n -> prefix + " " + n).toList();

        for (int n = 0; n < texts.size(); n++) {
            nodes.get(n % 2).bean(Outbox.class).send(a.node.ref("mailer"), new Note(texts.get(n)));
            nodes.get(n % 2).bean(Outbox.class).send(b.node.ref("total"), 1L);
        }
        eventually(() ->
                assertThat(a.jdbc.queryForList("select 1 from actor_outbox")).isEmpty());
        assertThat(seenBy(prefix)).containsExactlyInAnyOrderElementsOf(texts);

        String remote = keys.stream()
                .filter(key -> counter(a, key).home().equals("b@localhost"))
                .findFirst()
                .orElseThrow();
        counter(a, remote).pass(remote);
        eventually(() -> assertThat(counter(a, remote).received()).isOne());
        a.jdbc.update("update actor_state set owner_mark = 1 where actor_key = ?", remote);
        assertThatThrownBy(() -> counter(a, remote).pass(remote)).isInstanceOf(NotStoredException.class);

        a.close();
        b.bean(Outbox.class).send(b.node.ref("mailer"), new Note(prefix + " last"));
        assertThat(b.node.ref("total").call(0L, Long.class)).isEqualTo(20);
        eventually(() -> assertThat(seenBy(prefix)).hasSize(21));
    }

    @Test
    void aNodeDoesNotServeADurableComponentWhileAPeerHostsItWithoutDurability() {
        Application old = join("old", InMemory.class);
        assertThat(old.node.ref("total").call(7L, Long.class)).isEqualTo(7);
        Application upgraded = join("upgraded", Durably.class);

        eventually(() -> assertThat(Application.logged("upgraded@localhost does not serve the durable"))
                .hasSize(2));
        awaitHomes(upgraded, "old@localhost");
        assertThat(upgraded.node.ref("total").call(1L, Long.class)).isEqualTo(8);

        old.close();
        awaitHomes(upgraded, "upgraded@localhost");
        assertThat(upgraded.node.ref("total").call(1L, Long.class)).isOne();
    }

    @Test
    void aDurableComponentThatEachNodeWouldRunStopsTheStart() {
        assertThatThrownBy(() -> join("a", SetupTest.Tally.class))
                .hasMessageContainingAll("each node of the cluster", "ONE_PER_CLUSTER");
    }

    @ActorContract
    interface Counter {
        String home();

        default int pass(String to) {
            return -1;
        }

        default void receive(int number) {}

        default int received() {
            return -1;
        }

        default void remindEvery(int millis) {}

        default CompletableFuture<Integer> add() {
            return null;
        }

        default CompletableFuture<String> homeLater() {
            return CompletableFuture.completedFuture(home());
        }
    }

    @Import({DurableCounter.class, Total.class, Bank.MailerActor.class})
    static class Durably {}

    @Import({PlainCounter.class, PlainTotal.class})
    static class InMemory {}

    @ActorComponent(name = "counter", instances = Instances.PER_KEY)
    static class PlainCounter implements Counter {

        @Override
        public String home() {
            return ActorContext.current().node().name();
        }
    }

    @ActorComponent(name = "counter", instances = Instances.PER_KEY)
    static class DurableCounter extends PlainCounter {

        @Autowired
        Outbox outbox;

        @Autowired
        Reminders reminders;

        @Autowired
        KeyedActors<Counter> counters;

        @Durable
        int sent;

        @Durable
        int received;

        @Override
        public int pass(String to) {
            outbox.to(counters.get(to)).receive(sent);
            return sent++;
        }

        @Override
        public CompletableFuture<Integer> add() {
            return CompletableFuture.completedFuture(++sent);
        }

        @Override
        public void receive(int number) {
            if (number != received++) {
                throw new CallRejectedException(number + " is out of order");
            }
        }

        @Override
        public int received() {
            return received;
        }

        @Override
        public void remindEvery(int millis) {
            reminders.repeat("tick", Duration.ofMillis(millis), new Note("tick"));
        }

        @OnMessage
        void tick(Note tick, ActorContext ctx) {
            seenBy(ctx.key()).add(home());
        }
    }

    @ActorComponent(name = "total", instances = Instances.ONE_PER_CLUSTER)
    static class Total extends SetupTest.Tally {}

    @ActorComponent(name = "total", instances = Instances.ONE_PER_CLUSTER)
    static class PlainTotal {

        long total;

        @OnCall
        long add(Long amount) {
            total += amount;
            return total;
        }
    }
}
