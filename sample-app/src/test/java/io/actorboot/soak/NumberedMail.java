package io.actorboot.soak;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnMessage;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Runs inside the sample. It sends numbered messages to one process, a pool and keys, all of which use the database,
 * and follows each to its handler or to the dead letters.
 */
@RestController
@EnableScheduling
@Import({NumberedMail.Single.class, NumberedMail.Pooled.class, NumberedMail.Keyed.class})
class NumberedMail {

    private final ActorNode node;
    private final Set<Long> open = ConcurrentHashMap.newKeySet();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong handled = new AtomicLong();
    private final AtomicLong dead = new AtomicLong();
    private final AtomicLong repeated = new AtomicLong();
    private volatile boolean stopped;

    NumberedMail(ActorNode node) {
        this.node = node;
        node.onDeadLetter(letter -> {
            if (letter.message() instanceof Numbered message && open.remove(message.number())) {
                dead.incrementAndGet();
            }
        });
    }

    @Scheduled(initialDelay = 1_000, fixedDelay = 20)
    void send() {
        if (!stopped) {
            // Keys come into use and fall idle.
            long key = sent.get() / 300 + ThreadLocalRandom.current().nextInt(5);
            sendTo(node.ref("single"));
            sendTo(node.ref("pooled"));
            sendTo(node.ref("keyed").forKey(String.valueOf(key)));
        }
    }

    private void sendTo(ActorRef target) {
        long number = sent.incrementAndGet();
        open.add(number);
        target.send(new Numbered(number, new AtomicLong()));
    }

    @PostMapping("/soak/stop")
    void stop() {
        stopped = true;
    }

    @GetMapping("/soak")
    Map<String, Number> tally() {
        return Map.of("sent", sent, "handled", handled, "dead", dead, "repeated", repeated, "open", open.size());
    }

    /** One message in 500 crashes its handler. */
    void handle(Numbered message, JdbcClient jdbc) {
        if (message.runs().incrementAndGet() > 1 || !open.contains(message.number())) {
            repeated.incrementAndGet();
        }
        jdbc.sql("select 1 / ?").param(message.number() % 500).query().singleValue();
        if (open.remove(message.number())) {
            handled.incrementAndGet();
        }
    }

    record Numbered(long number, AtomicLong runs) {}

    abstract static class Receiver {

        private final NumberedMail mail;
        private final JdbcClient jdbc;

        Receiver(NumberedMail mail, JdbcClient jdbc) {
            this.mail = mail;
            this.jdbc = jdbc;
        }

        @OnMessage
        @Transactional
        public void receive(Numbered message) {
            mail.handle(message, jdbc);
        }
    }

    @ActorComponent("single")
    static class Single extends Receiver {
        Single(NumberedMail mail, JdbcClient jdbc) {
            super(mail, jdbc);
        }
    }

    @ActorComponent(name = "pooled", poolSize = 3, mailboxCapacity = 50)
    static class Pooled extends Receiver {
        Pooled(NumberedMail mail, JdbcClient jdbc) {
            super(mail, jdbc);
        }
    }

    @ActorComponent(name = "keyed", instances = Instances.PER_KEY)
    static class Keyed extends Receiver {
        Keyed(NumberedMail mail, JdbcClient jdbc) {
            super(mail, jdbc);
        }
    }
}
