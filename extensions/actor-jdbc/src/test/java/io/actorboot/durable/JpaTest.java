package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.CallRejectedException;
import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnMessage;
import io.micrometer.tracing.Span;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.PostPersist;
import jakarta.persistence.Transient;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration;
import org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.util.Assert;

/** Hibernate, Spring's transactional events and tracing beside durable actors. */
class JpaTest {

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void entitiesFieldsAndStoredMessagesCommitTogetherAndTheTraceGoesOn(Database database) {
        try (Application shop = new Application(
                database.url(database.create()),
                Shop.class,
                "spring.jpa.hibernate.ddl-auto=create",
                "actor.jdbc.max-attempts=2",
                "spring.autoconfigure.exclude=" + FlywayAutoConfiguration.class.getName() + ","
                        + LiquibaseAutoConfiguration.class.getName() + ","
                        + DataJpaRepositoriesAutoConfiguration.class.getName())) {
            Till till = shop.bean(Till.class);
            Tracer tracer = shop.bean(Tracer.class);
            Span span = tracer.spanBuilder().name("sale").start();

            try (Tracer.SpanInScope scope = tracer.withSpan(span)) {
                assertThat(till.sell("pen")).isOne();
            }
            assertThatThrownBy(() -> till.sell("pen"))
                    .as("a duplicate that is found at the flush")
                    .isInstanceOf(NotStoredException.class);
            assertThatThrownBy(() -> till.sell("nothing")).isInstanceOf(CallRejectedException.class);
            assertThatThrownBy(() -> till.sell("poison"))
                    .as("a callback that fails in the flush")
                    .isInstanceOf(NotStoredException.class);
            shop.bean(Outbox.class).send(shop.node.ref("archive"), new Note("poison"));
            assertThat(till.sell("ink")).isEqualTo(2);
            till.giveAway("cap");

            eventually(() -> assertThat(shop.jdbc.queryForList("select item from sale", String.class))
                    .containsExactlyInAnyOrder("pen", "ink", "copy of pen", "copy of ink", "cap", "copy of cap"));
            assertThat(shop.stored("")).isEqualTo("{\"sales\":2}");
            assertThat(span.context().traceId()).doesNotMatch("0*");
            assertThat(shop.bean(Shop.class).traces)
                    .containsEntry("pen", span.context().traceId())
                    .containsEntry("ink", "none");
            eventually(() -> assertThat(shop.jdbc.queryForList("select body from actor_parked", String.class))
                    .singleElement()
                    .asString()
                    .contains("poison"));
        }
    }

    @Entity(name = "sale")
    static class Sale {

        @Id
        String item;

        @Transient
        Runnable whenInserted = () -> {};

        Sale() {}

        Sale(String item) {
            this.item = item;
        }

        @PostPersist
        void check() {
            Assert.state(!item.endsWith("poison"), "planned");
            whenInserted.run();
        }
    }

    @ActorContract
    interface Till {
        int sell(String item);

        void giveAway(String item);
    }

    @ActorComponent("till")
    static class TillActor implements Till {

        @PersistenceContext
        EntityManager entities;

        @Autowired
        ApplicationEventPublisher events;

        @Autowired
        Outbox outbox;

        @Durable
        int sales;

        @Override
        @Transactional
        public int sell(String item) {
            entities.persist(new Sale(item));
            events.publishEvent(new Note(item));
            sales++;
            if (item.equals("nothing")) {
                throw new CallRejectedException("not sold");
            }
            return sales;
        }

        @Override
        @Transactional
        public void giveAway(String item) {
            Sale sale = new Sale(item);
            sale.whenInserted = () -> outbox.send(ActorContext.current().node().ref("archive"), new Note(item));
            entities.persist(sale);
        }
    }

    /** It keeps its state with JPA alone. */
    @ActorComponent("archive")
    static class Archive {

        @PersistenceContext
        EntityManager entities;

        @Autowired
        Shop shop;

        @Autowired
        Tracer tracer;

        @OnMessage
        @Transactional
        void copy(Note note) {
            shop.traces.put(
                    note.text(),
                    tracer.currentSpan() == null
                            ? "none"
                            : tracer.currentSpan().context().traceId());
            entities.persist(new Sale("copy of " + note.text()));
        }
    }

    @Import({TillActor.class, Archive.class})
    static class Shop {

        final Map<String, String> traces = new ConcurrentHashMap<>();

        @Autowired
        ApplicationContext context;

        @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
        void sold(Note note) {
            context.getBean(Outbox.class).send(context.getBean(ActorNode.class).ref("archive"), note);
        }

        @Bean
        static PersistenceManagedTypes entities() {
            return PersistenceManagedTypes.of(Sale.class.getName());
        }

        @Bean
        static Tracer tracer() {
            return new OtelTracer(
                    SdkTracerProvider.builder()
                            .addSpanProcessor(SimpleSpanProcessor.create(SpanExporter.composite()))
                            .build()
                            .get("test"),
                    new OtelCurrentTraceContext(),
                    event -> {});
        }
    }
}
