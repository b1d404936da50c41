package io.actorboot.soak;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Runs inside the sample. It sends numbered messages and calls to one process, a pool and keys, all of which use
 * the database, and follows each to its handler or to the dead letters.
 */
@RestController
@EnableScheduling
@Import({NumberedMail.Single.class, NumberedMail.Pooled.class, NumberedMail.Keyed.class})
class NumberedMail {

    /** From a handler's end to its answer. The sample's calls time out after 30 s. */
    private static final Duration LONGEST_COMMIT = Duration.ofSeconds(15);

    private final ActorNode node;
    private final Set<Long> open = ConcurrentHashMap.newKeySet();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong handled = new AtomicLong();
    private final AtomicLong dead = new AtomicLong();
    private final AtomicLong repeated = new AtomicLong();
    private final AtomicLong waiting = new AtomicLong();
    private final AtomicLong leftWaiting = new AtomicLong();
    private volatile boolean stopped;

    NumberedMail(ActorNode node) {
        this.node = node;
        node.onDeadLetter(letter -> {
            if (letter.message() instanceof Numbered message) {
                if (message.burials().incrementAndGet() > 1) {
                    repeated.incrementAndGet();
                }
                settle(message, dead);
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
        Numbered message = new Numbered(number, new AtomicLong(), new AtomicLong(), new AtomicReference<>());
        if (number % 2 == 0) {
            target.send(message);
            return;
        }
        waiting.incrementAndGet();
        target.callAsync(message, Object.class).whenComplete((reply, failure) -> {
            Instant settled = message.settledAt().get();
            if (settled != null && settled.plus(LONGEST_COMMIT).isBefore(Instant.now())) {
                leftWaiting.incrementAndGet();
            }
            waiting.decrementAndGet();
        });
    }

    private void settle(Numbered message, AtomicLong count) {
        if (open.remove(message.number())) {
            message.settledAt().set(Instant.now());
            count.incrementAndGet();
        }
    }

    @PostMapping("/soak/stop")
    void stop() {
        stopped = true;
    }

    @GetMapping("/soak")
    Map<String, Number> tally() {
        return Map.of(
                "sent",
                sent,
                "handled",
                handled,
                "dead",
                dead,
                "repeated",
                repeated,
                "leftWaiting",
                leftWaiting,
                "open",
                open.size() + waiting.get());
    }

    /** One message in 500 crashes its handler. */
    void handle(Numbered message, JdbcClient jdbc) {
        if (message.runs().incrementAndGet() > 1 || !open.contains(message.number())) {
            repeated.incrementAndGet();
        }
        jdbc.sql("select 1 / ?").param(message.number() % 500).query().singleValue();
        settle(message, handled);
    }

    record Numbered(long number, AtomicLong runs, AtomicLong burials, AtomicReference<Instant> settledAt) {}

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

        @OnCall
        @Transactional
        public long answer(Numbered message) {
            mail.handle(message, jdbc);
            return message.number();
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
