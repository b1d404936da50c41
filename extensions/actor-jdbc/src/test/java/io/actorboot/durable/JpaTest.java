package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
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

/** Hibernate, Spring's transactional events and tracing beside durable actors. */
class JpaTest {

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void entitiesFieldsAndStoredMessagesCommitTogetherAndTheTraceGoesOn(Database database) {
        try (Application shop = new Application(
                database.url(database.create()),
                Shop.class,
                "spring.jpa.hibernate.ddl-auto=create",
                "spring.autoconfigure.exclude=" + FlywayAutoConfiguration.class.getName() + ","
                        + LiquibaseAutoConfiguration.class.getName() + ","
                        + DataJpaRepositoriesAutoConfiguration.class.getName())) {
            Till till = shop.bean(Till.class);
            Tracer tracer = shop.bean(Tracer.class);
            Span span = tracer.nextSpan().start();

            try (Tracer.SpanInScope scope = tracer.withSpan(span)) {
                assertThat(till.sell("pen")).isOne();
            }
            assertThatThrownBy(() -> till.sell("pen"))
                    .as("a duplicate that is found at the flush")
                    .isInstanceOf(NotStoredException.class);
            assertThatThrownBy(() -> till.sell("nothing")).isInstanceOf(CallRejectedException.class);
            assertThat(till.sell("ink")).isEqualTo(2);

            eventually(() -> assertThat(shop.jdbc.queryForList("select item from sale", String.class))
                    .containsExactlyInAnyOrder("pen", "ink", "copy of pen", "copy of ink"));
            assertThat(shop.stored("")).isEqualTo("{\"sales\":2}");
            assertThat(shop.bean(Shop.class).traces.getFirst())
                    .isEqualTo(span.context().traceId());
        }
    }

    @Entity(name = "sale")
    static class Sale {

        @Id
        String item;

        Sale() {}

        Sale(String item) {
            this.item = item;
        }
    }

    @ActorContract
    interface Till {
        int sell(String item);
    }

    @ActorComponent("till")
    static class TillActor implements Till {

        @PersistenceContext
        EntityManager entities;

        @Autowired
        ApplicationEventPublisher events;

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
            shop.traces.add(
                    tracer.currentSpan() == null
                            ? "none"
                            : tracer.currentSpan().context().traceId());
            entities.persist(new Sale("copy of " + note.text()));
        }
    }

    @Import({TillActor.class, Archive.class})
    static class Shop {

        final List<String> traces = new CopyOnWriteArrayList<>();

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
                    SdkTracerProvider.builder().build().get("test"), new OtelCurrentTraceContext(), event -> {});
        }
    }
}
