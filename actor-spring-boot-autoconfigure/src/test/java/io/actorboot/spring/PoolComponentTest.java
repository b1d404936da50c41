package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.MailboxFullException;
import io.actorboot.supervision.Pool;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class PoolComponentTest {

    @ActorComponent(name = "invoices", poolSize = 3, mailboxCapacity = 1)
    static class Invoices extends Apps.Journaling {

        static final AtomicBoolean OUTAGE = new AtomicBoolean();

        @OnStart
        void connect() {
            if (OUTAGE.get()) {
                throw new IllegalStateException("the database is down");
            }
        }

        @OnCall
        int identity(Boolean which) {
            return System.identityHashCode(this);
        }

        @OnMessage
        void hold(CountDownLatch latch) throws InterruptedException {
            latch.await();
        }
    }

    private final ApplicationContextRunner runner = Apps.with(Invoices.class);

    @AfterEach
    void endTheOutage() {
        Invoices.OUTAGE.set(false);
    }

    @Test
    void eachWorkerHasItsOwnBeanAndTheNameIsThePools() {
        runner.run(context -> {
            ActorRef invoices = Apps.ref(context, "invoices");
            Set<Integer> beans = new HashSet<>();

            Apps.eventually(() -> {
                beans.add(invoices.call(true, Integer.class));
                assertThat(beans).hasSize(3);
            });

            assertThat(Apps.journal(context)).containsExactly("+nameless", "+nameless", "+nameless");
            Apps.eventually(() -> assertThat(context.getBean(ActorNode.class).inspect(invoices))
                    .containsEntry("workerClass", Invoices.class.getName()));
            assertThat(invoices.as(Pool.class).addWorkers(1)).isEqualTo(4);
        });
    }

    @Test
    void propertiesOverrideTheAnnotationAndAFullPoolNamesItsProperty() {
        runner.withPropertyValues(
                        "actor.components.invoices.pool-size=2", "actor.components.invoices.mailbox-capacity=4")
                .run(context -> {
                    ActorRef invoices = Apps.ref(context, "invoices");
                    CountDownLatch latch = new CountDownLatch(1);

                    assertThat(Stream.generate(() -> invoices.send(latch))
                                    .limit(20)
                                    .filter(Delivery::isAccepted))
                            .hasSize(10);

                    assertThatThrownBy(() -> invoices.call(Apps.SELF))
                            .isInstanceOf(MailboxFullException.class)
                            .hasMessageContaining("actor.components.invoices.mailbox-capacity");
                    latch.countDown();
                });
    }

    @Test
    void healthIsDownWhileAWorkerCannotStart() {
        runner.run(context -> {
            HealthIndicator health = context.getBean(HealthIndicator.class);
            Invoices.OUTAGE.set(true);

            Apps.ref(context, "invoices").send(Apps.CRASH);

            Apps.eventually(() -> assertThat(health.health().getDetails().get("invoices"))
                    .asString()
                    .contains("the database is down"));
            Invoices.OUTAGE.set(false);
            Apps.eventually(() -> assertThat(health.health().getStatus()).isEqualTo(Status.UP));
        });
    }

    @Test
    void limitsFromPropertiesApplyToEachWorker() {
        runner.withPropertyValues(
                        "actor.components.invoices.pool-size=1",
                        "actor.components.invoices.max-steps=2",
                        "actor.components.invoices.budget=7")
                .run(context -> {
                    ActorRef invoices = Apps.ref(context, "invoices");

                    assertThat(invoices.call((Apps.Do<Long>) ctx -> ctx.budget().remaining()))
                            .isEqualTo(7);

                    assertThat(invoices.call(Apps.SELF)).isNotEqualTo(invoices.call(Apps.SELF));
                });
    }
}
