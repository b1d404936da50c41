package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContract;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.DeadLetter;
import io.actorboot.Down;
import io.actorboot.ExitStatus;
import io.actorboot.OneWay;
import io.actorboot.RemoteMessage;
import io.actorboot.Request;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronTick;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Codec;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.Month;
import java.time.MonthDay;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** What crosses, and what is refused. */
class TypesTest extends NetTestBase {

    enum Size {
        SMALL,
        LARGE {
            @Override
            public String toString() {
                return "L";
            }
        }
    }

    record Item(String name, Size size, long cents, char mark, float weight, short shelf, byte box, double tax) {}

    sealed interface Payment permits Card, Cash {}

    record Card(String number) implements Payment {}

    record Cash() implements Payment {}

    record Receipt(UUID id) {}

    record Order(
            List<Item> items,
            Map<Long, Payment> payments,
            Optional<Instant> due,
            Item[] extras,
            Queue<String> notes,
            SortedSet<Integer> ranks)
            implements Request<Receipt> {}

    static class Base {
        long version;
    }

    static class Plain extends Base {
        private String text;
        private transient String cache;
    }

    record Unregistered(int value) {}

    @RemoteMessage
    record Marked(int value) {}

    @RemoteMessage("shop.Price")
    record Price(String item, long cents) {}

    @RemoteMessage("shop.Price")
    record Reordered(long cents, String item) {}

    @RemoteMessage("shop.Price")
    record WithCurrency(String item, long cents, String currency) {}

    @RemoteMessage(value = "shop.Price", evolving = true)
    record Evolved(String item, long cents, List<Item> parts, Optional<String> note, int stock) {}

    @RemoteMessage(value = "shop.Price", evolving = true)
    record Retyped(String item, double cents) {}

    @RemoteMessage("shop.Colour")
    enum Colour {
        RED,
        GREEN
    }

    @RemoteMessage("shop.Colour")
    enum OldColour {
        GREEN
    }

    static class Overdrawn extends CallRejectedException {
        private final long missing;

        Overdrawn(long missing) {
            super("overdrawn by " + missing);
            this.missing = missing;
        }
    }

    @ActorContract
    interface Till {
        Receipt pay(Payment payment, long cents) throws Overdrawn;

        CompletableFuture<Item> last();

        @OneWay
        void note(String text);

        void cannotCross(Thread thread);
    }

    static class TillActor extends Puppet implements Till {
        @Override
        public Receipt pay(Payment payment, long cents) {
            if (payment instanceof Cash) {
                throw new Overdrawn(cents);
            }
            return new Receipt(new UUID(0, cents));
        }

        @Override
        public CompletableFuture<Item> last() {
            return CompletableFuture.completedFuture(ITEM);
        }

        @Override
        public void note(String text) {
            received.add(text);
        }

        @Override
        public void cannotCross(Thread thread) {}
    }

    private static final Item ITEM =
            new Item("pen", Size.LARGE, Long.MIN_VALUE, 'é', 1.5f, (short) -3, (byte) -128, 0.1);

    private void registerOnBoth(Class<?>... types) {
        node.network().register(types);
        far.network().register(types);
    }

    @Test
    void builtInValuesComeBackEqualAndOfTheSameType() {
        Puppet echo = target();
        ZonedDateTime time = ZonedDateTime.parse("2030-10-27T02:30:00.123456789+01:00[Europe/Berlin]");
        List<Object> values = List.of(
                true,
                7,
                7L,
                (short) 7,
                (byte) 7,
                'x',
                1.5f,
                0.1,
                Double.NaN,
                "",
                "żółć 😀",
                new byte[] {1, 2},
                new int[] {1},
                new long[0],
                new String[] {"a", null},
                new BigDecimal("1.10"),
                BigInteger.TEN.pow(40).negate(),
                UUID.randomUUID(),
                URI.create("a:b"),
                time,
                time.toInstant(),
                time.toLocalDate(),
                time.toLocalTime(),
                time.toLocalDateTime(),
                time.toOffsetDateTime(),
                time.toOffsetDateTime().toOffsetTime(),
                time.getZone(),
                time.getOffset(),
                Duration.ofNanos(-1),
                Period.ofMonths(2),
                Year.of(7),
                YearMonth.of(12_030, 1),
                YearMonth.of(-5, 1),
                MonthDay.of(2, 29),
                DayOfWeek.MONDAY,
                Month.MAY,
                Optional.of(1L),
                Optional.empty(),
                new ArrayList<>(Arrays.asList(1, 1L, null)),
                new LinkedHashSet<>(List.of("b", "a")),
                new TreeSet<>(List.of(2, 1)),
                new LinkedHashMap<>(Map.of(1L, List.of("x"))),
                new TreeMap<>(Map.of("a", 1)),
                echo.ref,
                node.ref("n").forKey("k"),
                node.topic("t"),
                ExitStatus.SHUTDOWN,
                new Down(echo.ref, ExitStatus.failure("x")),
                new CronTick("job", time));

        for (Object value : values) {
            assertThat(echo.ref.call(value, Object.class)).isEqualTo(value).hasSameClassAs(value);
        }
    }

    @Test
    void theTypesWithinARegisteredOneComeAlong() {
        registerOnBoth(Order.class, Plain.class);
        Puppet echo = target();
        Order order = new Order(
                List.of(ITEM),
                Map.of(1L, new Card("4"), 2L, new Cash()),
                Optional.of(Instant.EPOCH),
                new Item[] {ITEM},
                new ArrayDeque<>(List.of("a")),
                new TreeSet<>(List.of(3, 1)));
        Plain plain = new Plain();
        plain.version = 3;
        plain.text = "kept";
        plain.cache = "left out";

        assertThat(echo.ref.call(order, Order.class)).usingRecursiveComparison().isEqualTo(order);
        assertThat(echo.ref.call(new Receipt(null), Receipt.class)).isEqualTo(new Receipt(null));
        assertThat(echo.ref.call(plain, Plain.class))
                .extracting("version", "text", "cache")
                .containsExactly(3L, "kept", null);
    }

    @Test
    void aTypeThatCannotCrossIsRefusedWhenItIsRegisteredAndLeavesNothingBehind() {
        record Bad(Unregistered fine, Thread thread) {}
        record Concurrent(ConcurrentHashMap<String, String> map) {}

        assertThatIllegalArgumentException()
                .isThrownBy(() -> node.network().register(Bad.class))
                .withMessageContainingAll("java.lang.Thread", "'thread'", "Bad");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> node.network().register(Concurrent.class))
                .withMessageContaining("Declare it as");
        assertThatThrownBy(() -> target().ref.send(new Unregistered(1))).isInstanceOf(BadMessageException.class);
        node.network().register(Price.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> node.network().register(Reordered.class))
                .withMessageContaining("'shop.Price'");
    }

    @Test
    void anOversizedAndAnUnknownMessageFailByNameAndTheRestArriveInOrder() {
        Puppet target = target();

        target.ref.send(1);
        assertThatThrownBy(() -> target.ref.send(new byte[(16 << 20) + 1]))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContainingAll("send byte[]", "16777216 bytes");
        target.ref.send(2);
        assertThatThrownBy(() -> target.ref.send(new Unregistered(1)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("TypesTest$Unregistered is not registered");
        target.ref.send(3);
        target.ref.send(new Marked(1));
        target.ref.send(4);

        assertThat(target.seen()).containsExactly(1, 2, 3, 4);
        assertThat(deadLetters(DeadLetter.Reason.BAD_MESSAGE)).hasSize(3);
        awaitLogged("Dead letter (BAD_MESSAGE)", "TypesTest$Marked is not registered at the receiver", node.name());
        assertThat(logged("has lost its connection")).isEmpty();
    }

    @Test
    void whatCannotBeReadFailsItsCallerUntilTheTypeIsRegistered() {
        Puppet echo = target();

        assertThatThrownBy(() -> echo.ref.call(new Marked(1), Marked.class))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("Marked");
        assertThat(failureOf(echo.ref.sendConfirmed(new Marked(1)))).isInstanceOf(BadMessageException.class);
        far.network().register(Marked.class);

        assertThat(echo.ref.call(new Marked(1), Marked.class)).isEqualTo(new Marked(1));
    }

    @Test
    void aReplyThatCannotCrossFailsTheCallerAndNotTheHandler() {
        Puppet target = target();

        assertThatThrownBy(() -> target.ask(ctx -> new Unregistered(1)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("reply cannot be sent");
        assertThatThrownBy(() -> target.ask(ctx -> new Marked(1)))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("reply cannot be read");
        assertThat(failureOf(target.ref.callAsync(new Unregistered(1), Object.class)))
                .isInstanceOf(BadMessageException.class);

        assertThat(target.seen()).isEmpty();
        assertThat(deadLetters(DeadLetter.Reason.BAD_MESSAGE)).hasSize(3);
    }

    @Test
    void aRecordsOwnCheckRunsAtTheReceiver() {
        @RemoteMessage("shop.Price")
        record Checked(String item, long cents) {
            Checked {
                if (cents < 0) {
                    throw new IllegalArgumentException("negative\nprice");
                }
            }
        }
        far.network().register(Checked.class);

        assertThatThrownBy(() -> target().ref.call(new Price("pen", -1), Object.class))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("negative?price");
    }

    @Test
    void definitionsThatDifferAreRefusedByTypeAndField() {
        far.network().register(Price.class, OldColour.class);
        ActorRef echo = target().ref;
        ActorNode newer = another(Nets.spec().withMessages(WithCurrency.class));
        ActorNode retyped = another(Nets.spec());

        assertThat(echo.call(new Reordered(5, "pen"), Object.class)).isEqualTo(new Reordered(5, "pen"));
        assertThatThrownBy(() -> newer.ref(echo.address()).call(new WithCurrency("pen", 5, "EUR"), Object.class))
                .hasMessageContainingAll("shop.Price", "'currency' exists only at the sender");
        assertThatThrownBy(() -> node.ref(echoOn(newer).ref.address()).call(new Reordered(5, "pen"), Object.class))
                .hasMessageContainingAll("shop.Price", "'currency' exists only at the receiver");
        assertThatThrownBy(() -> retyped.ref(echo.address()).call(new Retyped("pen", 5), Object.class))
                .hasMessageContainingAll("shop.Price", "'cents' is double at the sender and long at the receiver");
        assertThat(echo.call(Colour.GREEN, Object.class)).isEqualTo(Colour.GREEN);
        assertThatThrownBy(() -> echo.call(Colour.RED, Object.class)).hasMessageContainingAll("shop.Colour", "RED");
    }

    @Test
    void anEvolvingTypeMayHaveFieldsThatTheOtherNodeLacks() {
        far.network().register(Price.class);
        Puppet old = target();
        Evolved sent = new Evolved("pen", 5, List.of(ITEM), Optional.of("new"), 9);

        old.ref.send(sent);

        assertThat(old.next()).isEqualTo(new Price("pen", 5));
        assertThat(old.ref.call(sent, Object.class)).isEqualTo(new Evolved("pen", 5, List.of(), Optional.empty(), 0));
    }

    @RemoteMessage("shop.Late")
    static class Late extends RuntimeException {}

    @RemoteMessage(value = "shop.Late", evolving = true)
    static class LateBy extends RuntimeException {
        int days = 3;
    }

    @Test
    void soMayAnEvolvingException() {
        far.network().register(Late.class);
        Puppet old = target();

        old.ref.send(new LateBy());

        assertThat(old.next()).isInstanceOf(Late.class);
    }

    @Test
    void aContractAndItsTypesNeedNoRegistration() {
        TillActor actor = new TillActor();
        Till till = target(() -> actor, SpawnOptions.defaults()).as(Till.class);

        till.note("first");

        assertThat(till.pay(new Card("4"), 5)).isEqualTo(new Receipt(new UUID(0, 5)));
        assertThat(within(till.last())).isEqualTo(ITEM);
        assertThat(actor.received).containsExactly("first");
        assertThatThrownBy(() -> till.pay(new Cash(), 7))
                .isInstanceOf(Overdrawn.class)
                .hasMessage("overdrawn by 7")
                .hasFieldOrPropertyWithValue("missing", 7L);
        assertThatThrownBy(() -> till.cannotCross(null))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("java.lang.Thread");
    }

    @Test
    void anExceptionThatIsNotRegisteredArrivesWithItsClassNameTextAndStack() {
        Throwable crash = catchThrowable(() -> target().run(ctx -> {
            throw new ConcurrentModificationException("oh", new IOException("disk"));
        }));
        Throwable rejection = catchThrowable(() -> target().run(ctx -> {
            throw new Overdrawn(3);
        }));

        assertThat(crash).isInstanceOf(ActorCrashedException.class);
        RemoteFailureException cause = (RemoteFailureException) crash.getCause();
        assertThat(cause.className()).isEqualTo("java.util.ConcurrentModificationException");
        assertThat(cause.text()).contains("oh");
        assertThat(cause.getCause()).isInstanceOf(IOException.class).hasMessage("disk");
        assertThat(cause.getStackTrace()[0].getFileName()).isEqualTo("TypesTest.java");
        assertThat(rejection)
                .isExactlyInstanceOf(CallRejectedException.class)
                .hasMessage("overdrawn by 3")
                .hasCauseInstanceOf(RemoteFailureException.class);
    }

    @Test
    void anExceptionThatCannotCrossStillFailsTheCallerAndTellsTheWatchers() {
        Puppet target = target();
        Puppet watcher = puppet();
        watcher.run(ctx -> ctx.monitor(target.ref));

        assertThatThrownBy(() -> target.ref.call(Puppet.crashingCall("x".repeat(17 << 20))))
                .isInstanceOf(ActorCrashedException.class);

        assertThat(((Down) watcher.next()).status().reason())
                .startsWith("java.lang.IllegalStateException: xxx")
                .hasSizeLessThan(2_000);
    }

    @Test
    void aValueThatContainsItselfIsRefused() {
        List<Object> ring = new ArrayList<>();
        ring.add(ring);

        assertThatThrownBy(() -> target().ref.send(ring))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("nested more than 128");
    }

    @Test
    void aTypeCanBringItsOwnEncodingAndTheWholeCodecCanBeReplaced() {
        startWith(spec -> spec.withCodec(new Codec<>() {
            @Override
            public byte[] encode(Object value) {
                return new byte[] {(byte) ((Unregistered) value).value()};
            }

            @Override
            public Object decode(byte[] bytes) {
                return new Unregistered(bytes[0] + 1);
            }
        }));
        Puppet echo = target();

        assertThat(echo.ref.call(List.of(new Unregistered(1)), Object.class)).isEqualTo(List.of(new Unregistered(3)));
        assertThat(echo.<String>ask(ctx -> "a puppet's code has its own")).isEqualTo("a puppet's code has its own");
        assertThatThrownBy(() -> echo.ref.send(ITEM))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("ClassCastException");
    }
}
