package io.actorboot.durable.proof;

import io.actorboot.durable.proof.LedgerNode.Entry;
import io.actorboot.durable.proof.LedgerNode.Kind;
import io.actorboot.durable.proof.LedgerNode.View;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import tools.jackson.databind.json.JsonMapper;

/** Compares the replies that the nodes have printed with what the database holds in the end. */
final class History {

    private static final Pattern REPLY = Pattern.compile("(ACK|READ) (\\S+) (\\S+) (View\\[entries=(\\d+),.*])");

    private final Map<String, List<Entry>> accounts = new HashMap<>();
    private final List<String> faults = new ArrayList<>();

    private History(JdbcTemplate jdbc) {
        jdbc.queryForList("select actor_key, state from actor_state")
                .forEach(row -> accounts.put(
                        (String) row.get("actor_key"),
                        JsonMapper.shared()
                                .readValue((String) row.get("state"), State.class)
                                .entries()));
    }

    /** Returns what is wrong. */
    static List<String> check(JdbcTemplate jdbc, Stream<String> lines) {
        History history = new History(jdbc);
        history.checkEntries();
        lines.map(REPLY::matcher).filter(Matcher::matches).forEach(history::checkReply);
        jdbc.queryForList("select last_error from actor_parked", String.class)
                .forEach(error -> history.faults.add("parked: " + error));
        return history.faults;
    }

    private void require(boolean holds, String fault) {
        if (!holds) {
            faults.add(fault);
        }
    }

    private List<String> ids(String account, Kind kind, Predicate<Entry> test) {
        return accounts.getOrDefault(account, List.of()).stream()
                .filter(entry -> entry.kind() == kind && test.test(entry))
                .map(Entry::id)
                .toList();
    }

    private void checkEntries() {
        long total = accounts.values().stream()
                .mapToLong(entries -> View.of(entries).balance())
                .sum();
        require(total == 0, "the total has changed by " + total);
        for (String from : accounts.keySet()) {
            List<String> debits = ids(from, Kind.DEBIT, any -> true);
            require(Set.copyOf(debits).size() == debits.size(), "a transfer of " + from + " is stored twice");
            List<String> reminded =
                    ids(from, Kind.REMINDED, any -> true).stream().sorted().toList();
            require(
                    reminded.equals(ids(from, Kind.DEBIT, entry -> entry.amount() % 3 == 0).stream()
                            .sorted()
                            .toList()),
                    "the reminders of " + from + " have not each fired once");
            for (String to : accounts.keySet()) {
                require(
                        ids(from, Kind.DEBIT, entry -> entry.other().equals(to))
                                .equals(ids(
                                        to, Kind.CREDIT, entry -> entry.other().equals(from))),
                        "the credits from " + from + " to " + to + " are not the debits in their order");
            }
        }
    }

    private void checkReply(Matcher reply) {
        List<Entry> stored = accounts.getOrDefault(reply.group(2), List.of());
        int size = Integer.parseInt(reply.group(5));
        require(
                size <= stored.size()
                        && View.of(stored.subList(0, size)).toString().equals(reply.group(4)),
                "a reply has shown a state that is not stored: " + reply.group());
        require(
                reply.group(1).equals("READ")
                        || ids(reply.group(2), Kind.DEBIT, entry -> entry.id().equals(reply.group(3)))
                                        .size()
                                == 1,
                "an acknowledged transfer is not stored once: " + reply.group());
    }

    record State(List<Entry> entries) {}
}
