package io.actorboot.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.test.TestProbe;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.core.annotation.Order;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;

@ExtendWith(OutputCaptureExtension.class)
class TransactionsTest {
    @Test
    void aHandlersSendComesBeforeAListenersAndAnOrdinaryServiceSendsAtOnce() {
        try (var context = Applications.start(List.of(ClerkActor.class, Listener.class))) {
            TestProbe probe = TestProbe.on(context.getBean(ActorNode.class));

            context.getBean(ActorNode.class)
                    .ref("clerk")
                    .forKey("a")
                    .as(Clerk.class)
                    .announce(probe.ref());
            probe.expect("from the handler");
            probe.expect("from the listener");

            context.getBean(TransactionTemplate.class).executeWithoutResult(transaction -> {
                probe.ref().send("from a service");
                transaction.setRollbackOnly();
            });
            probe.expect("from a service");
        }
    }

    @Test
    void handlersThatCallInsideTheirTransactionsAreNamedOnceAndInTheTimeOuts(CapturedOutput output) {
        try (var context = Applications.start(
                List.of(ClerkActor.class),
                "actor.node.call-timeout=2s",
                "spring.datasource.hikari.maximum-pool-size=10")) {
            ActorRef clerks = context.getBean(ActorNode.class).ref("clerk");
            CountDownLatch connections = new CountDownLatch(9); // the durable store keeps the tenth

            List<CompletableFuture<Void>> calls = IntStream.range(0, 30)
                    .mapToObj(key -> clerks.forKey("a" + key).as(Clerk.class).consult("b" + key, connections))
                    .toList();

            List<Throwable> failures =
                    calls.stream().map(call -> catchThrowable(call::join)).toList();
            assertThat(failures.getFirst())
                    .hasRootCauseInstanceOf(CallTimeoutException.class)
                    .rootCause()
                    .hasMessageContainingAll("connections may have run out", "ClerkActor.consult", "outbox");
            assertThat(output.getAll().lines())
                    .filteredOn(line -> line.contains("inside a transaction, and keeps its connection"))
                    .singleElement()
                    .asString()
                    .contains("WARN", "ClerkActor.consult");
        }
    }

    @ActorContract
    interface Clerk {
        void announce(ActorRef audience);

        CompletableFuture<Void> consult(String colleague, CountDownLatch connections);

        void advise();
    }

    @ActorComponent(name = "clerk", instances = Instances.PER_KEY)
    static class ClerkActor implements Clerk {
        @Autowired
        ApplicationEventPublisher events;

        @Autowired
        KeyedActors<Clerk> clerks;

        @Override
        @Transactional
        public void announce(ActorRef audience) {
            events.publishEvent(new Announced(audience));
            audience.send("from the handler");
        }

        @Override
        @Transactional
        public CompletableFuture<Void> consult(String colleague, CountDownLatch connections) {
            connections.countDown();
            assertThat(catchThrowable(connections::await)).isNull();
            clerks.get(colleague).advise();
            return CompletableFuture.completedFuture(null);
        }

        @Override
        @Transactional
        public void advise() {}
    }

    record Announced(ActorRef audience) {}

    static class Listener {
        @Order(1)
        @TransactionalEventListener
        void announced(Announced event) {
            event.audience().send("from the listener");
        }
    }
}
