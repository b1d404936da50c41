package io.actorboot.integration.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContract;
import io.actorboot.durable.Reminders;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.actorboot.test.ActorTest;
import io.actorboot.test.AutoConfigureActorDatabase;
import io.actorboot.test.SimulatedNode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.transaction.annotation.Transactional;

@ActorTest(ReminderInTransactionTest.DunningActor.class)
@AutoConfigureActorDatabase
@Import(ReminderInTransactionTest.DunningActor.class)
class ReminderInTransactionTest {
    @Test
    void aTransactionSeesItsOwnReminders(@Autowired Dunning dunning, @Autowired SimulatedNode node) {
        assertThat(dunning.setAndCancel()).as("due after it was set").isTrue();

        node.advanceTime(Duration.ofDays(2));

        assertThat(dunning.letters()).isZero();
    }

    @ActorContract
    interface Dunning {
        boolean setAndCancel();

        int letters();
    }

    @ActorComponent("dunning")
    static class DunningActor implements Dunning {
        @Autowired
        Reminders reminders;

        private int letters;

        @Override
        @Transactional
        public boolean setAndCancel() {
            reminders.set("letter", Duration.ofDays(1), "write");
            boolean isDue = reminders.due("letter").isPresent();
            reminders.cancel("letter");
            return isDue;
        }

        @OnMessage
        void write(String letter) {
            letters++;
        }

        @Override
        public int letters() {
            return letters;
        }
    }
}
