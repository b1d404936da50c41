package io.actorboot.spring;

import static org.awaitility.Awaitility.await;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorHealthAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorLogbackAutoConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.core.ThrowingRunnable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** What the tests here share. */
final class Apps {

    static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    ActorAutoConfiguration.class,
                    ActorHealthAutoConfiguration.class,
                    ActorLogbackAutoConfiguration.class))
            .withBean(Journal.class);

    private Apps() {}

    static ApplicationContextRunner with(Class<?>... classes) {
        return RUNNER.withUserConfiguration(classes);
    }

    static ActorRef ref(ApplicationContext context, String name) {
        return context.getBean(ActorNode.class).ref(name);
    }

    static List<Object> journal(ApplicationContext context) {
        return context.getBean(Journal.class).entries;
    }

    static ProcessInfo info(ApplicationContext context, String name) {
        return NodeInspector.of(context.getBean(ActorNode.class))
                .process(ref(context, name).address())
                .orElseThrow(() -> new AssertionError("no process is called " + name));
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(assertion);
    }

    static final class Journal {
        final List<Object> entries = new CopyOnWriteArrayList<>();

        void add(Object entry) {
            entries.add(entry);
        }
    }

    /** A request that carries its own handler. */
    interface Do<T> extends Request<T> {
        T in(ActorContext ctx) throws Exception;
    }

    /** Writes its start, its stop and its messages in the journal, and runs the code that it is sent. */
    abstract static class Journaling {
        @Autowired
        Journal journal;

        @OnStart
        void started(ActorContext ctx) {
            journal.add("+" + ctx.addresses().name().orElse("nameless"));
        }

        @OnMessage
        void note(String text) {
            journal.add(text);
        }

        @OnCall
        <T> T run(Do<T> code, ActorContext ctx) throws Exception {
            return code.in(ctx);
        }

        @OnStop
        void stopped(ActorContext ctx) {
            journal.add("-" + ctx.addresses().name().orElse("nameless"));
        }
    }

    static final Do<Object> CRASH = ctx -> {
        throw new IllegalStateException("planned crash");
    };

    static final Do<ActorRef> SELF = ActorContext::self;

    @ActorComponent("order-book")
    static class OrderBook extends Journaling {}
}
