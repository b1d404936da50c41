package io.actorboot.durable.proof;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.durable.Durable;
import io.actorboot.durable.IdempotencyKey;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Import;
import org.springframework.transaction.annotation.Transactional;

/**
 * A node in a JVM of its own, whose clients move money between accounts until it reads a line. It prints each reply
 * that a client has got, for {@link History}.
 */
@EnableAutoConfiguration(
        excludeName = {
            "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
            "org.springframework.boot.data.jpa.autoconfigure.DataJpaRepositoriesAutoConfiguration",
            "org.springframework.boot.flyway.autoconfigure.FlywayAutoConfiguration",
            "org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration"
        })
@Import(LedgerNode.AccountActor.class)
public class LedgerNode {

    static final int ACCOUNTS = 12;

    private static volatile boolean stopping;

    /** The first argument begins the ids of this run's transfers, and the others are Spring's. */
    public static void main(String[] args) throws Exception {
        ActorNode node = new SpringApplicationBuilder(LedgerNode.class)
                .web(WebApplicationType.NONE)
                .properties("logging.level.root=warn", "actor.jdbc.initialize-schema=always")
                .run(args)
                .getBean(ActorNode.class);
        AtomicInteger ids = new AtomicInteger();
        try (ExecutorService clients = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int client = 0; client < 8; client++) {
                clients.submit(() -> {
                    while (!stopping) {
                        transfer(node, args[0] + "-" + ids.incrementAndGet());
                    }
                    return null;
                });
            }
            var unused = System.in.read();
            stopping = true;
        }
        System.out.println("stopped");
    }

    /** Repeats a transfer until it is acknowledged, and often once more. */
    private static void transfer(ActorNode node, String id) throws InterruptedException {
        Random random = ThreadLocalRandom.current();
        String from = "a" + random.nextInt(ACCOUNTS);
        String to = "a" + random.nextInt(ACCOUNTS);
        int amount = random.nextInt(1, 100);
        Account account = node.ref("account").forKey(from).as(Account.class);
        for (int wanted = random.nextInt(1, 3); wanted > 0 && !stopping; ) {
            try {
                View reply = amount % 4 == 0
                        ? account.transferInTransaction(id, to, amount)
                        : account.transfer(id, to, amount);
                System.out.println("ACK " + from + " " + id + " " + reply);
                wanted--;
                System.out.println("READ " + from + " - " + account.view());
            } catch (ActorException tryAgain) {
                Thread.sleep(100);
            }
            Thread.sleep(20);
        }
    }

    /** A debit names its receiver, and a credit its sender. */
    record Entry(Kind kind, String id, String other, long amount) {}

    enum Kind {
        DEBIT,
        CREDIT,
        REMINDED
    }

    /** What a reply shows of an account's state. */
    record View(int entries, long balance, String lastId) {

        static View of(List<Entry> entries) {
            return new View(
                    entries.size(),
                    entries.stream().mapToLong(Entry::amount).sum(),
                    entries.isEmpty() ? "none" : entries.getLast().id());
        }
    }

    record Remind(String id) {}

    @ActorContract
    interface Account {
        View transfer(@IdempotencyKey String id, String to, long amount);

        View transferInTransaction(@IdempotencyKey String id, String to, long amount);

        void credit(String id, String from, long amount);

        View view();
    }

    @ActorComponent(name = "account", instances = Instances.PER_KEY)
    static class AccountActor implements Account {

        @Autowired
        KeyedActors<Account> accounts;

        @Autowired
        Outbox outbox;

        @Autowired
        Reminders reminders;

        @Durable
        List<Entry> entries = new ArrayList<>();

        @Override
        public View transfer(String id, String to, long amount) {
            entries.add(new Entry(Kind.DEBIT, id, to, -amount));
            outbox.to(accounts.get(to)).credit(id, ActorContext.current().key(), amount);
            if (amount % 3 == 0) {
                reminders.set(id, Duration.ofMillis(10 * amount), new Remind(id));
            }
            return view();
        }

        @Override
        @Transactional
        public View transferInTransaction(String id, String to, long amount) {
            return transfer(id, to, amount);
        }

        @Override
        public void credit(String id, String from, long amount) {
            entries.add(new Entry(Kind.CREDIT, id, from, amount));
        }

        @OnMessage
        void remind(Remind reminder) {
            entries.add(new Entry(Kind.REMINDED, reminder.id(), "", 0));
        }

        @Override
        public View view() {
            return View.of(entries);
        }
    }
}
