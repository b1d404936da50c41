package io.actorboot.test.crossed;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.DeadLetter;
import io.actorboot.NodeStats;
import io.actorboot.ProcessSignal;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.test.SimulatedNode;
import io.actorboot.test.TestCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Tries every operation on every target, in every place and condition. The operations of one run happen together, each
 * in its own process, in an order that is drawn from the seed. {@link Cell} says what must become of each message
 * and watch, and {@link Fate} says what each sender must be told.
 */
class CrossedFeaturesTest {

    static final int ORDERS = Integer.getInteger("orders", 2);

    /** Chooses cells by their names, as in {@code -Dcells="KEY, NEW_NODE"}. */
    private static final Pattern CELLS = Pattern.compile(System.getProperty("cells", ""));

    /** This is enough for every back-off, and less than the time-out of a call. */
    private static final Duration RECOVERY = Duration.ofMillis(4_500);

    static Stream<Cell> cells() {
        return Stream.of(Condition.values())
                .flatMap(condition -> Stream.of(Target.values())
                        .flatMap(target -> Stream.of(Place.values()).map(place -> new Cell(target, place, condition))))
                .filter(cell -> cell.exists() && CELLS.matcher(cell.toString()).find());
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cells")
    void eachMessageHasOneOutcomeItsSenderIsToldTheTruthAndNothingIsLeft(Cell cell) {
        explore(ORDERS, cell, List.of(Operation.values()));
    }

    static void explore(int orders, Cell cell, List<Operation> operations) {
        TestCluster.explore(orders, cluster -> {
            Condition condition = cell.condition();
            Scene scene = new Scene(cluster, cell.target(), cell.place(), operations);
            if (!condition.isRace()) {
                condition.begin(scene);
                cluster.advanceTime(Duration.ofMillis(10));
            }
            scene.startSenders();
            if (condition.isRace()) {
                scene.letOthersRun();
                condition.begin(scene);
            }
            cluster.advanceTime(condition.duration());
            assertWhileConditionLasts(scene, cell);

            condition.end(scene);
            cluster.advanceTime(RECOVERY);
            endWhatIsWatched(scene, condition);
            scene.nodes.forEach(CrossedFeaturesTest::assertNothingIsPending);
            scene.nodes.forEach(CrossedFeaturesTest::assertClosesAtOnceAndLeavesNothing);

            assertOutcomes(scene, cell);
            assertNothingElseWentWrong(scene, condition);
        });
    }

    private static void assertWhileConditionLasts(Scene scene, Cell cell) {
        for (Sender sender : scene.senders) {
            Operation operation = sender.operation;
            if (cell.holdsMessagesBack()) {
                assertThat(scene.handledOn(operation))
                        .as("%s, handled too early", operation)
                        .isEmpty();
            }
            Set<Fate> fates = cell.fates(operation);
            if (!operation.isWatch() && fates.stream().allMatch(Fate::isRefusal)) {
                assertThat(Outcome.seen(scene, sender))
                        .as("%s, which is refused at once", operation)
                        .isIn(Outcome.of(fates, cell.place(), operation));
            }
        }
    }

    private static void endWhatIsWatched(Scene scene, Condition condition) {
        // A watch that was made while the name had no process is for the process that has taken the name.
        if (scene.target == Target.POOL || condition == Condition.NAME_RESTARTING) {
            scene.killHolderOfName();
        }
        scene.signal(ProcessSignal.KILL);
        scene.cluster.advanceTime(Scene.BRIEFLY.multipliedBy(3));
    }

    /** The senders are still alive here, so their end cannot hide what they have left. */
    private static void assertNothingIsPending(SimulatedNode node) {
        NodeStats stats = node.node().stats();
        assertThat(List.of(stats.timers(), stats.aliases()))
                .as("timers and aliases")
                .containsOnly(0L);
        assertThat(NetworkSpi.of(node.node()).openRequests())
                .as("calls, receipts and watches between nodes")
                .isZero();
        for (ProcessInfo process : Scene.processesOn(node)) {
            assertThat(NodeInspector.of(node.node()).waitingFor(process.ref()))
                    .as("waiting for %s", process.ref())
                    .isZero();
            assertThat(process.details().waitingFor())
                    .as("awaited by %s", process.ref())
                    .isNull();
            if (process.actorClass() == Sender.class) {
                assertThat(process.details().monitors()).as("monitors").isEmpty();
            }
        }
    }

    private static void assertClosesAtOnceAndLeavesNothing(SimulatedNode node) {
        Instant before = node.clock().instant();
        node.node().close();
        assertThat(Duration.between(before, node.clock().instant()))
                .as("the close")
                .isLessThan(Scene.BRIEFLY);
        NodeStats left = node.node().stats();
        assertThat(List.of(left.processes(), left.names(), left.topics(), left.watches(), left.timers()))
                .as("processes, names, topics, watches and timers")
                .containsOnly(0L);
    }

    private static void assertOutcomes(Scene scene, Cell cell) {
        List<String> wrong = new ArrayList<>();
        for (Sender sender : scene.senders) {
            Operation operation = sender.operation;
            List<Outcome> right = operation.isWatch()
                    ? Outcome.ofWatch(cell.watchResults(operation))
                    : Outcome.of(cell.fates(operation), cell.place(), operation);
            Outcome seen = Outcome.seen(scene, sender);
            if (!right.contains(seen)) {
                wrong.add(operation + " has " + seen + ", and not one of " + right);
            }
        }
        assertThat(wrong).isEmpty();
    }

    private static void assertNothingElseWentWrong(Scene scene, Condition condition) {
        List<String> messages =
                Stream.of(Operation.values()).map(Operation::name).toList();
        assertThat(scene.deadLetters)
                .filteredOn(letter -> !Recipient.isOfScene(letter.message()) && !messages.contains(letter.message()))
                .as("other dead letters")
                .allMatch(letter -> condition == Condition.ABOUT_TO_BE_CUT_OFF
                        && Recipient.REPLY.equals(letter.message())
                        && letter.reason() == DeadLetter.Reason.NO_CONNECTION);
        assertThat(scene.nodes.stream().flatMap(node -> node.effects().stream()))
                .filteredOn(effect -> effect.kind().equals("crash"))
                .map(effect -> effect.value())
                .allMatch(Recipient.PlannedCrash.class::isInstance, "is planned");
    }

    /** All that has come of one operation. */
    private record Outcome(List<String> handledOn, List<DeadLetter.Reason> deadLetters, List<Object> told) {

        static Outcome seen(Scene scene, Sender sender) {
            return new Outcome(scene.handledOn(sender.operation), scene.deadLettersOf(sender.operation), sender.told);
        }

        static List<Outcome> of(Set<Fate> fates, Place place, Operation operation) {
            return fates.stream()
                    .map(fate -> new Outcome(fate.handledOn, fate.deadLetters, operation.told(fate, place)))
                    .toList();
        }

        static List<Outcome> ofWatch(Set<Object> results) {
            return results.stream()
                    .map(told ->
                            new Outcome(List.of(), List.of(), told == Operation.NOTHING ? List.of() : List.of(told)))
                    .toList();
        }
    }
}
