package io.actorboot.durable;

import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.Address;
import io.actorboot.OneWay;
import io.actorboot.Request;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.OnStart;
import io.actorboot.spring.OnStop;
import io.actorboot.spring.web.HttpCall;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.transaction.annotation.Transactional;

/**
 * The application of most tests. A test runs its own code in a handler, and hooks into the callbacks of its own keys.
 */
@Configuration(proxyBeanMethods = false)
@EnableMethodSecurity
@Import({Bank.AccountActor.class, Bank.ClerkActor.class, Bank.MailerActor.class, Bank.Temp.class, SetupTest.Tally.class
})
final class Bank {

    /** What runs in a callback, by the text of a stored message, or by "start KEY" or "stop KEY". */
    static final Map<String, Hook> HOOKS = new ConcurrentHashMap<>();

    private static final Map<String, List<String>> SEEN = new ConcurrentHashMap<>();

    /** Returns the stored messages that the handlers of a key have begun, whatever became of their steps. */
    static List<String> seenBy(String key) {
        return SEEN.computeIfAbsent(key, any -> new CopyOnWriteArrayList<>());
    }

    private static void see(String key, String text, Beans beans) {
        seenBy(key).add(text);
        HOOKS.getOrDefault(text, any -> {}).run(beans);
    }

    interface Hook {
        void run(Beans actor);
    }

    interface Script<A> {
        Object run(A actor);
    }

    record Note(String text) {}

    record Deposit(@IdempotencyKey String requestId, long amount, Set<String> tags) implements Request<Receipt> {}

    record Receipt(long balance, List<String> log) {}

    sealed interface Command {}

    record Credit(@IdempotencyKey String requestId, long amount) implements Command {}

    record Debit(@IdempotencyKey String requestId, long amount) implements Command {}

    /** It has the shape of a Kotlin data class. */
    static final class Bonus implements Command {
        private final String requestId;

        Bonus(@IdempotencyKey String requestId) {
            this.requestId = requestId;
        }
    }

    interface Refundable {
        long refund(@IdempotencyKey String requestId);
    }

    @ActorContract
    interface Account extends Refundable {
        long apply(Command command);

        @Override
        long refund(String requestId);

        Object run(Script<AccountActor> script);

        Object runInTransaction(Script<AccountActor> script);

        CompletableFuture<Object> runAsync(Script<AccountActor> script);

        @OneWay
        void tell(Script<AccountActor> script);

        void record(String text);

        void recordInTransaction(String text);

        long deposit(@IdempotencyKey String requestId, long amount);

        long depositAsTeller(String requestId, long amount);
    }

    @ActorContract
    interface Clerk {
        Object run(Script<Beans> script);

        Object runInTransaction(Script<Beans> script);

        void book(String text);
    }

    abstract static class Beans {

        @Autowired
        Reminders reminders;

        @Autowired
        Outbox outbox;

        @Autowired
        DurableState state;

        @Autowired
        JdbcTemplate jdbc;

        String key() {
            return ActorContext.current().key();
        }

        void insert(String text) {
            jdbc.update("insert into booking (owner, entry) values (?, ?)", key(), text);
        }
    }

    @ActorComponent(name = "account", instances = Instances.PER_KEY)
    static class AccountActor extends Beans implements Account {

        @Durable
        long balance;

        @Durable("entries")
        List<String> log = new ArrayList<>();

        @Durable
        Map<String, List<Integer>> nested = new TreeMap<>();

        @Durable
        Object anything;

        int notStored;

        @OnStart
        void start() {
            HOOKS.getOrDefault("start " + key(), any -> {}).run(this);
        }

        @OnStop
        void stop() {
            HOOKS.getOrDefault("stop " + key(), any -> {}).run(this);
        }

        @Override
        public Object run(Script<AccountActor> script) {
            return script.run(this);
        }

        @Override
        @Transactional(noRollbackFor = RuntimeException.class)
        public Object runInTransaction(Script<AccountActor> script) {
            return script.run(this);
        }

        @Override
        @SuppressWarnings("unchecked")
        public CompletableFuture<Object> runAsync(Script<AccountActor> script) {
            Object result = script.run(this);
            return result instanceof CompletableFuture<?> later
                    ? (CompletableFuture<Object>) later
                    : CompletableFuture.completedFuture(result);
        }

        @Override
        public void tell(Script<AccountActor> script) {
            script.run(this);
        }

        @Override
        public void record(String text) {
            log.add(text);
            see(key(), text, this);
        }

        @Override
        @Transactional
        public void recordInTransaction(String text) {
            insert(text);
            record(text);
        }

        @OnMessage
        void note(Note note) {
            record(note.text());
        }

        @Override
        public long deposit(String requestId, long amount) {
            balance += amount;
            see(key(), "deposit " + requestId, this);
            return balance;
        }

        @Override
        @PreAuthorize("hasRole('TELLER')")
        @Transactional
        public long depositAsTeller(@IdempotencyKey String requestId, long amount) {
            return deposit(requestId, amount);
        }

        @Override
        public long apply(Command command) {
            return ++balance;
        }

        @Override
        public long refund(String requestId) {
            return ++balance;
        }

        @OnCall
        long bonus(Bonus bonus) {
            return ++balance;
        }

        @OnCall
        long http(HttpCall call) {
            return ++balance;
        }

        @OnCall
        Receipt deposit(Deposit deposit) {
            return new Receipt(deposit(deposit.requestId(), deposit.amount()), log);
        }
    }

    /** It is not durable. */
    @ActorComponent(name = "clerk", instances = Instances.PER_KEY, mailboxCapacity = 2)
    static class ClerkActor extends Beans implements Clerk {

        @Override
        public Object run(Script<Beans> script) {
            return script.run(this);
        }

        @Override
        @Transactional
        public Object runInTransaction(Script<Beans> script) {
            return script.run(this);
        }

        @Override
        @Transactional
        public void book(String text) {
            insert(text);
            see(key(), text, this);
        }

        @OnMessage
        void note(Note note) {
            see(key(), note.text(), this);
        }
    }

    @ActorComponent(name = "temp", instances = Instances.ON_DEMAND)
    static class Temp extends ClerkActor {

        @Override
        String key() {
            return ((Address.Name) ProcessSpi.current().lastingAddress()).name();
        }
    }

    @ActorComponent(name = "mailer", poolSize = 4)
    static class MailerActor extends Beans {

        /** The text begins with the name under which it is seen, and a space. */
        @OnMessage
        void note(Note note) {
            see(note.text().split(" ")[0], note.text(), this);
        }

        @OnCall
        Object run(Script<Beans> script) {
            return script.run(this);
        }
    }
}
