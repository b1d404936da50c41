package io.actorboot.benchmarks;

import io.actorboot.ActorContract;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Outbox;
import io.actorboot.durable.Reminders;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnMessage;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.ResolvableType;
import org.springframework.jdbc.core.JdbcTemplate;

/** Accounts as durable components of an ordinary Spring application, with its meters and Logback. */
final class DurableBank implements Bank, ReminderLoad.Scheduler {

    private static final int CALLERS = 256;

    private final ConfigurableApplicationContext context;
    private final KeyedActors<Account> accounts;
    private final JdbcTemplate jdbc;

    @SuppressWarnings("unchecked")
    DurableBank(String url, int maxActive) {
        context = new SpringApplicationBuilder(App.class)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .run(
                        "--spring.autoconfigure.exclude=",
                        "--spring.datasource.url=" + url,
                        "--actor.jdbc.initialize-schema=always",
                        "--actor.node.call-timeout=1m",
                        "--actor.components.account.max-active=" + maxActive,
                        "--logging.level.root=warn");
        accounts = (KeyedActors<Account>)
                context.getBeanProvider(ResolvableType.forClassWithGenerics(KeyedActors.class, Account.class))
                        .getObject();
        jdbc = context.getBean(JdbcTemplate.class);
    }

    @Override
    public void deposit(int account) {
        accounts.get("a" + account).deposit(1);
    }

    @Override
    public void transfer(int from, int to) {
        accounts.get("a" + from).transfer("a" + to, 1);
    }

    @Override
    public void awaitTransfers() throws InterruptedException {
        Callers.await(
                () -> Bank.number(jdbc, "select count(*) from (select 1 from actor_outbox limit 1) any_row") == 0);
    }

    @Override
    public long storedDeposits() {
        return Bank.number(jdbc, "select coalesce(sum((state::json ->> 'cents')::bigint), 0) from actor_state");
    }

    @Override
    public double run(List<String> order) throws Exception {
        int number = Integer.parseInt(order.get(1));
        return switch (order.getFirst()) {
            case "create" ->
                Callers.eachKey(
                        CALLERS, number, key -> accounts.get(order.get(2) + key).open());
            case "wake" -> wake(number, order.get(2));
            case "write", "read" -> withState(number, order.getFirst().equals("write"), Long.parseLong(order.get(2)));
            default -> ReminderLoad.run(this, order);
        };
    }

    /** Calls keys that are stored and have no process. */
    private double wake(int keys, String prefix) throws Exception {
        context.stop();
        context.start();
        return Callers.eachKey(
                CALLERS, keys, key -> Callers.check(accounts.get(prefix + key).balance(), 1));
    }

    private double withState(int bytes, boolean writes, long millis) throws Exception {
        int keys = bytes > 100_000 ? 16 : 1_000;
        Callers.eachKey(keys, keys, key -> accounts.get("a" + key).setNotes(bytes));
        long before = storedDeposits();
        long start = System.nanoTime();
        long calls = Callers.during(
                Math.min(keys, CALLERS),
                millis,
                writes ? this::deposit : key -> accounts.get("a" + key).balance(),
                keys);
        double rate = Callers.perSecond(calls, start);
        Callers.check(storedDeposits() - before, writes ? calls : 0);
        return rate;
    }

    @Override
    public void insert(String prefix, int count, long firstDue, double millisApart) {
        jdbc.update("""
        insert into actor_reminder (id, namespace, target, actor_key, shard, message_type, body_size, body, context,
            name, due_at, next_attempt_at, period_millis)
        select (random() * 4e18)::bigint + n, 'default', 'account', ? || n, 0, ?, 24, '{"at":' || due || '}',
            '', 'due', due, due, 0
        from (select n, (? + n * ?)::bigint due from generate_series(0, ? - 1) n) times
        """, prefix, Due.class.getName(), firstDue, millisApart, count);
    }

    @Override
    public long dueBefore(long time) {
        return Bank.number(
                jdbc,
                "select count(*) from actor_reminder where namespace = 'default' and target = 'account'"
                        + " and next_attempt_at < " + time);
    }

    record Due(long at) {}

    @ActorContract
    interface Account {
        long deposit(long amount);

        long balance();

        void transfer(String to, long amount);

        void credit(long amount);

        void open();

        void setNotes(int bytes);
    }

    @ActorComponent(name = "account", instances = Instances.PER_KEY)
    static class AccountActor implements Account {

        private final KeyedActors<Account> accounts;
        private final Outbox outbox;
        private final Reminders reminders;

        @Durable
        private long cents;

        @Durable
        List<String> notes = List.of();

        AccountActor(KeyedActors<Account> accounts, Outbox outbox, Reminders reminders) {
            this.accounts = accounts;
            this.outbox = outbox;
            this.reminders = reminders;
        }

        @Override
        public long deposit(long amount) {
            cents += amount;
            return cents;
        }

        @Override
        public long balance() {
            return cents;
        }

        @Override
        public void transfer(String to, long amount) {
            cents -= amount;
            outbox.to(accounts.get(to)).credit(amount);
        }

        @Override
        public void credit(long amount) {
            cents += amount;
        }

        @Override
        public void open() {
            cents = 1;
            reminders.set("statement", Duration.ofDays(30), new Due(0));
        }

        /** Each note takes 39 bytes, and compresses badly. */
        @Override
        public void setNotes(int bytes) {
            notes = Stream.generate(() -> UUID.randomUUID().toString())
                    .limit(bytes / 39)
                    .toList();
        }

        @OnMessage
        void due(Due due) {
            ReminderLoad.fired(due.at());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    @Import(AccountActor.class)
    static class App {}
}
