package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Applications;
import io.actorboot.supervision.ChildSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

class ApplicationsTest {

    @ActorComponent("ledger")
    static class Ledger extends Apps.Journaling {}

    @ActorComponent("mailer")
    static class Mailer extends Apps.Journaling {}

    static class MailBean {

        @Bean
        ApplicationSpec mail() {
            return ApplicationSpec.named("mail-out").withMember(ChildSpec.of("mailer"));
        }
    }

    record Early(@Qualifier("ledger") ActorRef ledger) {

        Early {
            ledger.send("early");
        }
    }

    private final ApplicationContextRunner runner = Apps.with(
                    Ledger.class, Mailer.class, Apps.OrderBook.class, MailBean.class)
            .withPropertyValues(
                    "actor.supervisors.billing.children=ledger",
                    "actor.applications.payments.mode=permanent",
                    "actor.applications.payments.members=billing",
                    "actor.applications.payments.depends-on=MailOut",
                    "actor.applications.payments.tags=blue",
                    "actor.applications.payments.weight=7",
                    "actor.applications.payments.version=2.1",
                    "actor.applications.payments.roles.books=Ledger",
                    "actor.applications.payments.env.currency=EUR");

    private static Applications applications(ApplicationContext context) {
        return context.getBean(ActorNode.class).applications();
    }

    @Test
    void applicationsStartBeforeTheRootsChildrenAndStopAfterThem() {
        runner.run(context -> {
            List<Object> journal = Apps.journal(context);
            List<String> once = List.of("+mailer", "+ledger", "+order-book", "-order-book", "-ledger", "-mailer");

            context.stop();
            assertThat(journal).isEqualTo(once);
            journal.clear();
            context.start();
            context.close();

            assertThat(journal).isEqualTo(once);
        });
    }

    @Test
    void propertiesBecomeTheSpecAndDescendantsBelongToTheApplication() {
        runner.withUserConfiguration(Early.class).run(context -> {
            ApplicationSpec spec =
                    applications(context).info("payments").orElseThrow().spec();

            assertThat(List.of(spec.mode(), spec.dependsOn(), spec.tags(), spec.weight(), spec.version(), spec.roles()))
                    .containsExactly(
                            ApplicationMode.PERMANENT,
                            List.of("mail-out"),
                            List.of("blue"),
                            7,
                            "2.1",
                            Map.of("books", "ledger"));
            assertThat(Apps.ref(context, "ledger").call((Apps.Do<Object>)
                            ctx -> ctx.env().get("currency").orElseThrow()))
                    .isEqualTo("EUR");
            assertThat(Stream.of("ledger", "mailer", "order-book")
                            .map(name -> Apps.info(context, name).application()))
                    .containsExactly("payments", "mail-out", null);
            assertThat(Apps.journal(context)).contains("early");
        });
    }

    @Test
    void healthIsDownWhileAPermanentApplicationIsStoppedAndRefsWorkAgainAfterItsStart() {
        runner.withUserConfiguration(Early.class).run(context -> {
            HealthIndicator health = context.getBean(HealthIndicator.class);
            applications(context).stop("mail-out");
            assertThat(health.health().getStatus()).isEqualTo(Status.UP);

            context.getBean(ActorNode.class).kill(Apps.ref(context, "billing"));

            Apps.eventually(() -> assertThat(health.health().getDetails()).containsOnlyKeys("application payments"));
            applications(context).start("payments");
            assertThat(health.health().getStatus()).isEqualTo(Status.UP);
            assertThat(context.getBean(Early.class).ledger().call(Apps.SELF))
                    .isEqualTo(Apps.info(context, "ledger").ref());
        });
    }

    @Test
    void anApplicationIsDeclaredOnce() {
        runner.withPropertyValues("actor.applications.mail-out.members=order-book")
                .run(context ->
                        assertThat(context).getFailure().hasStackTraceContaining("'mail-out' is declared twice"));
    }
}
