package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContext;
import io.actorboot.ActorCrashedException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.Order;

class SupervisionTest {

    @ActorComponent("ledger")
    static class Ledger extends Apps.Journaling {}

    @ActorComponent(name = "invoices", supervisor = "billing", restart = Restart.PERMANENT)
    static class Invoices extends Apps.Journaling {}

    @ActorComponent("zebra")
    @Order(1)
    static class Zebra extends Apps.Journaling {}

    @ActorComponent(name = "job", instances = Instances.ON_DEMAND, supervisor = "jobs")
    static class Job extends Apps.Journaling {}

    record Dispatcher(@Qualifier("jobs") Supervisor jobs) {}

    private static String parentOf(ApplicationContext context, String name) {
        Address parent = Apps.info(context, name).details().parent();
        return NodeInspector.of(context.getBean(ActorNode.class))
                .process(parent)
                .orElseThrow()
                .name();
    }

    @Test
    void theRootStartsItsChildrenByOrderThenNameAndStopsThemInReverse() {
        Apps.with(Apps.OrderBook.class, Ledger.class, Zebra.class).run(context -> {
            List<Object> journal = Apps.journal(context);
            assertThat(parentOf(context, "ledger")).isEqualTo("actor-root");
            context.close();
            assertThat(journal).containsExactly("+zebra", "+ledger", "+order-book", "-order-book", "-ledger", "-zebra");
        });
    }

    @Test
    void badRequestsCannotTakeAServiceDown() {
        Apps.with(Apps.OrderBook.class, Ledger.class).run(context -> {
            ActorRef ledger = Apps.ref(context, "ledger");
            for (int n = 0; n < 30; n++) {
                assertThatThrownBy(() -> ledger.call(Apps.CRASH)).isInstanceOf(ActorCrashedException.class);
                assertThat(context.getBean(HealthIndicator.class).health().getStatus())
                        .isEqualTo(Status.UP);
            }
            ledger.call(Apps.SELF);
            assertThat(Apps.info(context, "ledger").restarts()).isEqualTo(30);
            assertThat(Apps.info(context, "order-book").restarts()).isZero();
        });
    }

    @Test
    void healthIsDownWhenTheRootIsGone() {
        Apps.RUNNER.run(context -> {
            context.getBean(ActorNode.class).kill(Apps.ref(context, "actor-root"));
            Apps.eventually(() -> assertThat(
                            context.getBean(HealthIndicator.class).health().getDetails())
                    .containsKey("actor-root"));
        });
    }

    @Test
    void supervisorsComeFromPropertiesAndNest() {
        Apps.with(Ledger.class, Invoices.class, Zebra.class, Apps.OrderBook.class)
                .withPropertyValues(
                        "actor.supervisors.top.children=billing,zebra",
                        "actor.supervisors.billing.strategy=rest-for-one",
                        "actor.supervisors.billing.backoff.min=1ms",
                        "actor.supervisors.billing.children=ledger")
                .run(context -> {
                    assertThat(Stream.of("invoices", "billing", "top").map(name -> parentOf(context, name)))
                            .containsExactly("billing", "top", "actor-root");
                    catchThrowable(() -> Apps.ref(context, "ledger").call(Apps.CRASH));
                    Apps.eventually(() -> assertThat(Apps.journal(context))
                            .containsExactly(
                                    "+ledger",
                                    "+invoices",
                                    "+zebra",
                                    "+order-book",
                                    "-ledger",
                                    "-invoices",
                                    "+ledger",
                                    "+invoices"));
                });
    }

    @Test
    void supervisorsComeFromBeansWhoseChildrenTheRootLeavesAlone() {
        SupervisorSpec inner = SupervisorSpec.oneForOne().withChild(ChildSpec.of("zebra"));
        Apps.with(Ledger.class, Invoices.class, Zebra.class)
                .withBean("inner", SupervisorSpec.class, () -> inner)
                .withBean(
                        "billing",
                        SupervisorSpec.class,
                        () -> SupervisorSpec.allForOne()
                                .withChild(ChildSpec.of("ledger"))
                                .withChild(ChildSpec.of("second-ledger", "ledger"))
                                .withChild(ChildSpec.of("inner", inner)))
                .run(context -> {
                    assertThat(Apps.journal(context))
                            .containsExactly("+ledger", "+second-ledger", "+zebra", "+invoices");
                    assertThat(Stream.of("ledger", "invoices", "zebra").map(name -> parentOf(context, name)))
                            .containsExactly("billing", "billing", "inner");
                });
    }

    @Test
    void anOnDemandComponentIsATemplate() {
        Apps.with(Job.class, Dispatcher.class)
                .withPropertyValues(
                        "actor.supervisors.jobs.strategy=simple-one-for-one", "actor.supervisors.jobs.children=")
                .run(context -> {
                    assertThat(Apps.journal(context)).isEmpty();
                    ActorRef job = context.getBean(Dispatcher.class).jobs().startChild("job", 7);
                    assertThat(job.call((Apps.Do<List<Object>>) ActorContext::args))
                            .containsExactly(7);
                });
    }

    @ParameterizedTest
    @CsvSource({
        "other=1, billing, RUNNING",
        "actor.components.invoices.restart=temporary, billing, STOPPED",
        "actor.components.invoices.supervisor=spare, spare, RUNNING",
        "actor.supervisors.spare.children=invoices, spare, RUNNING"
    })
    void propertiesOverrideTheAnnotation(String property, String parent, ChildInfo.State afterANormalEnd) {
        Apps.with(Invoices.class)
                .withPropertyValues(
                        "actor.supervisors.billing.auto-shutdown=false", "actor.supervisors.spare.period=1s", property)
                .run(context -> {
                    ActorNode node = context.getBean(ActorNode.class);
                    CompletableFuture<ExitStatus> exit = node.whenExited(node.ref("invoices"));
                    node.exit(node.ref("invoices"), ExitStatus.NORMAL);
                    exit.join();
                    assertThat(node.ref(parent).as(Supervisor.class).children())
                            .extracting(ChildInfo::state)
                            .containsExactly(afterANormalEnd);
                });
    }

    @ActorComponent(name = "fragile", supervisor = "above")
    static class Fragile extends Apps.Journaling {
        @OnStart
        void connect() {
            assertThat(journal.entries).as("outage").doesNotContain("down");
        }
    }

    @Test
    void healthIsDownWhileAComponentUnderAnySupervisorCannotStart() {
        Apps.with(Fragile.class)
                .withPropertyValues(
                        "actor.supervisors.above.max-restarts=9999",
                        "actor.supervisors.above.backoff.min=5ms",
                        "actor.supervisors.above.backoff.max=20ms")
                .run(context -> {
                    HealthIndicator health = context.getBean(HealthIndicator.class);
                    Apps.journal(context).add("down");
                    catchThrowable(() -> Apps.ref(context, "fragile").call(Apps.CRASH));
                    Apps.eventually(
                            () -> assertThat(health.health().getDetails().get("fragile"))
                                    .asString()
                                    .contains("cannot start", "outage"));
                    Apps.journal(context).remove("down");
                    Apps.eventually(
                            () -> assertThat(health.health().getStatus()).isEqualTo(Status.UP));
                });
    }
}
