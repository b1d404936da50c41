package io.actorboot.benchmarks;

import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;

/** The JVM of one contender of {@link DurableBenchmarks}. */
public final class DurableWorker {

    private DurableWorker() {}

    /** Takes the contender and the URL of its database. */
    public static void main(String[] args) throws Exception {
        String url = args[1];
        if (args[0].equals("db-scheduler")) {
            DbSchedulerLoad scheduler = new DbSchedulerLoad(url);
            ForkedProgram.serveOrders(order -> ReminderLoad.run(scheduler, order));
        } else {
            Bank bank = switch (args[0]) {
                case "durable", "durable-bounded" -> new DurableBank(url, args[0].equals("durable") ? 0 : 50_000);
                case "persist", "persistAsync" -> new PekkoBank(url, args[0].equals("persistAsync"));
                default -> new SqlBank(url, args[0].equals("transaction"));
            };
            ForkedProgram.serveOrders(order -> run(bank, order));
        }
        System.exit(0);
    }

    /** Deposits and transfers take the number of callers, the number of accounts that get the money, and the time. */
    private static double run(Bank bank, List<String> order) throws Exception {
        boolean deposits = order.getFirst().equals("deposit");
        if (!deposits && !order.getFirst().equals("transfer")) {
            return bank.run(order);
        }
        long before = bank.storedDeposits();
        long start = System.nanoTime();
        IntConsumer call = deposits
                ? bank::deposit
                : to -> bank.transfer(ThreadLocalRandom.current().nextInt(Bank.ACCOUNTS), to);
        long calls = Callers.during(
                Integer.parseInt(order.get(1)), Long.parseLong(order.get(3)), call, Integer.parseInt(order.get(2)));
        if (!deposits) {
            bank.awaitTransfers();
        }
        double rate = Callers.perSecond(calls, start);
        Callers.check(bank.storedDeposits() - before, deposits ? calls : 0);
        return rate;
    }
}
