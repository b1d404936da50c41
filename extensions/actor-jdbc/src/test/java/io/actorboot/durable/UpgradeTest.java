package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorRef;
import io.actorboot.RemoteMessage;
import io.actorboot.durable.testing.Database;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.ser.std.ToStringSerializer;

/** A new version of an application meets the rows of the version before it. */
class UpgradeTest {

    private static Application start(Database database) {
        return new Application(
                database.url(database.create()),
                Warehouse.class,
                "spring.jackson.property-naming-strategy=UPPER_CAMEL_CASE",
                "spring.jackson.serialization.indent-output=true");
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void aMigrationTakesEffectOnceWhateverTheFirstStepsDo(Database database) {
        try (Application warehouse = start(database)) {
            warehouse.jdbc.update("insert into actor_state select seq, 'default', 'shelf', concat('s', seq), null, 1,"
                    + " 1, 1, '{\"pieces\":2}' from " + database.numbersUpTo(30));
            List<ActorRef> shelves = IntStream.rangeClosed(1, 30)
                    .mapToObj(n -> warehouse.node.ref("shelf").forKey("s" + n))
                    .toList();

            long expected = 24;
            for (Command command : List.of(new Add(0), new AddLater(1, Duration.ofDays(1)), new Add(1), new Add(0))) {
                expected += command instanceof Add add ? add.pieces() : 0;
                assertThat(shelves.stream()
                                .map(shelf -> shelf.callAsync(command, Long.class))
                                .toList())
                        .extracting(CompletableFuture::join)
                        .containsOnly(expected);
                shelves.forEach(warehouse::stop);
            }

            assertThat(warehouse.jdbc.queryForList("select state_version from actor_state", Integer.class))
                    .containsOnly(2);
            assertThat(warehouse.stored("s1"))
                    .as("a module applies, and the settings for the web do not")
                    .isEqualTo("{\"pieces\":\"25\"}");
        }
    }

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void aMessageOfASealedTypeIsFoundByTheNameThatItsClassOnceHad(Database database) {
        try (Application warehouse = start(database)) {
            ActorRef dock = warehouse.node.ref("dock");
            warehouse.jdbc.update("insert into actor_outbox (namespace, target, actor_key, shard, message_type,"
                    + " body_size, body, context, origin, created_at) values ('default', 'shelf', 's', 0,"
                    + " 'com.example.Put', 1, '{\"pieces\":3}', '', 0, 1)");

            dock.call(new AddLater(4, Duration.ZERO), Long.class);
            dock.call(new AddLater(5, Duration.ofDays(1)), Long.class);

            eventually(() -> assertThat(warehouse.stored("s")).contains("3"));
            eventually(() -> assertThat(dock.call(new Add(0), Long.class))
                    .as("a reminder of a named process")
                    .isEqualTo(4));
            eventually(() -> assertThat(
                            warehouse.jdbc.queryForList("select message_type from actor_reminder", String.class))
                    .containsExactly("com.example.Put"));
        }
    }

    sealed interface Command {}

    @RemoteMessage("com.example.Put")
    record Add(long pieces) implements Command {}

    record AddLater(long pieces, Duration delay) implements Command {}

    @ActorComponent(name = "shelf", instances = Instances.PER_KEY)
    static class Shelf {

        @Autowired
        Reminders reminders;

        @Durable
        long pieces;

        @Migration(from = 1)
        static void countPiecesAndNotBoxes(ObjectNode state) {
            state.put("pieces", state.get("pieces").asLong() * 12);
        }

        @OnMessage
        void onMessage(Command command) {
            onCall(command);
        }

        @OnCall
        long onCall(Command command) {
            switch (command) {
                case Add add -> pieces += add.pieces();
                case AddLater later -> reminders.set("add " + later.pieces(), later.delay(), new Add(later.pieces()));
            }
            return pieces;
        }
    }

    @ActorComponent("dock")
    static class Dock extends Shelf {}

    @Import({Shelf.class, Dock.class})
    static class Warehouse {

        @Bean
        static JacksonModule longsAsText() {
            return new SimpleModule().addSerializer(long.class, ToStringSerializer.instance);
        }
    }
}
