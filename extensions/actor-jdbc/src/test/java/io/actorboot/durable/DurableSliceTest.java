package io.actorboot.durable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContract;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnMessage;
import io.actorboot.test.ActorTest;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Import;
import org.springframework.util.Assert;
import tools.jackson.databind.node.ObjectNode;

/** {@link ActorTest} runs durable components with no database. */
@ActorTest(properties = "actor.jdbc.max-attempts=4")
class DurableSliceTest {

    @Autowired
    SimulatedNode node;

    @Autowired
    DurableTestKit kit;

    @Autowired
    KeyedActors<Meter> meters;

    @Autowired
    Outbox outbox;

    @Test
    void stateAndIdempotencyKeysOutlastARestartAndOtherFieldsDoNot() {
        meters.get("a").add("first", 2);

        kit.restartNode();

        assertThat(meters.get("a").add("first", 2)).isEqualTo(2);
        assertThat(meters.get("a").callsSinceStart()).isZero();
        assertThat(kit.storedState("meter", "a")).contains("{\"total\":2}");
        node.advanceTime(Duration.ofHours(24));
        assertThat(meters.get("a").add("first", 2)).as("after the retention").isEqualTo(4);
    }

    @Test
    void remindersFireInVirtualTimeAndOnceAfterADowntime() {
        meters.get("a").addDaily();

        node.advanceTime(Duration.ofDays(1).minusMillis(1));
        assertThat(meters.get("a").total()).isZero();
        node.advanceTime(Duration.ofDays(29).plusMillis(1));
        assertThat(meters.get("a").total()).isEqualTo(30);

        kit.restartNode(Duration.ofDays(10));
        assertThat(meters.get("a").total()).isEqualTo(31);
    }

    @Test
    void aReminderFiresOnTimeAfterARestart() {
        meters.get("a").addDaily();
        kit.restartNode(Duration.ofDays(1).minusSeconds(1));
        node.advanceTime(Duration.ofMillis(999));
        assertThat(meters.get("a").total()).isZero();

        node.advanceTime(Duration.ofMillis(1));

        assertThat(meters.get("a").total()).isOne();
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aMessageForAKeyThatCannotStartIsKeptAndReported(CapturedOutput output) {
        node.allowCrashes();
        kit.putState("meter", "a", 2, "{\"total\":\"many\"}");
        outbox.send(meters.ref("a"), new Add(5));

        node.advanceTime(Duration.ofMinutes(15));

        assertThat(output).contains("keeps failing to reach its handler");
        kit.putState("meter", "a", 2, "{\"total\":1}");
        node.advanceTime(Duration.ofMinutes(15));
        assertThat(meters.get("a").total()).isEqualTo(6);
    }

    @Test
    void aTestCanFailACommitOrLoseItsAnswer() {
        meters.get("a").add(null, 1);

        kit.failNextCommit();
        assertThatThrownBy(() -> meters.get("a").add("x", 10)).isInstanceOf(NotStoredException.class);
        assertThat(meters.get("a").total()).isOne();

        kit.loseAnswerOfNextCommit();
        assertThatThrownBy(() -> meters.get("a").add("x", 10)).isInstanceOf(MaybeStoredException.class);
        assertThat(meters.get("a").add("x", 10)).isEqualTo(11);
    }

    @Test
    void aMessageThatCrashesIsTriedWithBackOffAndThenLaterMessagesGoOn() {
        node.allowCrashes();
        outbox.send(meters.ref("a"), new Add(-1));
        outbox.send(meters.ref("a"), new Add(5));

        node.advanceTime(Duration.ofMillis(250 + 500 + 1_000 - 1));
        assertThat(meters.get("a").total()).isZero();
        node.advanceTime(Duration.ofMillis(1));
        assertThat(meters.get("a").total()).isEqualTo(5);
    }

    @Test
    void aTestCanPutTheStateOfAnEarlierVersion() {
        kit.putState("meter", "a", 1, "{\"sum\":7}");

        assertThat(meters.get("a").total()).isEqualTo(7);
    }

    record Add(long amount) {}

    @ActorContract
    interface Meter {
        long add(@IdempotencyKey String id, long amount);

        void addDaily();

        long total();

        int callsSinceStart();
    }

    @ActorComponent(name = "meter", instances = Instances.PER_KEY)
    static class MeterActor implements Meter {

        @Autowired
        Reminders reminders;

        @Durable
        long total;

        int calls;

        @Migration(from = 1)
        static void renameSum(ObjectNode state) {
            state.set("total", state.remove("sum"));
        }

        @Override
        public long add(String id, long amount) {
            calls++;
            total += amount;
            return total;
        }

        @OnMessage
        void add(Add add) {
            Assert.state(add.amount() > 0, "planned");
            total += add.amount();
        }

        @Override
        public void addDaily() {
            reminders.repeat("daily", Duration.ofDays(1), new Add(1));
        }

        @Override
        public long total() {
            return total;
        }

        @Override
        public int callsSinceStart() {
            return calls;
        }
    }

    @SpringBootConfiguration
    @Import(MeterActor.class)
    static class App {}
}
