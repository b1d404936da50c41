package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorCrashedException;
import io.actorboot.SpawnException;
import io.actorboot.durable.Bank.Note;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keys, rows and values that are unusual or wrong. */
class StoredStateTest extends BankTestBase {

    private void putRow(int version, String json) {
        bank.jdbc.update(
                "insert into actor_state values (?, 'default', 'account', ?, null, 42, 1, ?, ?)",
                -key.hashCode(),
                key,
                version,
                json);
    }

    @Test
    void keysThatDifferInJavaDifferInTheDatabaseAndAreListedWhole() {
        String long1 = "x".repeat(1_000);
        List<String> keys = new ArrayList<>(List.of(
                "",
                " ",
                "a",
                "A",
                "a ",
                "a  ",
                "a\0",
                "a%0000",
                "é",
                "e\u0301",
                "ß",
                "ss",
                "😀",
                "😁",
                "\uD83D",
                "\uDE00",
                "?",
                "\uFFFD",
                "'; drop table actor_state; --",
                "\\",
                long1 + "a",
                long1 + "b",
                "\0".repeat(1_024),
                "\uD800".repeat(1_024),
                "a" + "😀".repeat(255),
                "界".repeat(341)));
        Random random = new Random(22);
        String alphabet = "aA %#0\0\n\uD83D\uDE00é";
        Stream.generate(() -> random.ints(random.nextInt(4) * 60 + 3, 0, alphabet.length())
                        .mapToObj(index -> alphabet.substring(index, index + 1))
                        .collect(Collectors.joining()))
                .filter(each -> !keys.contains(each))
                .limit(40)
                .forEach(keys::add);

        for (String each : keys) {
            assertThat(bank.account(each).run(actor -> actor.log.add(each) ? actor.log.size() : 0))
                    .as(each)
                    .isEqualTo(1);
            bank.stop(bank.ref(each));
            outbox.to(bank.account(each)).record("stored");
        }

        for (String each : keys) {
            eventually(
                    () -> assertThat(bank.account(each).run(actor -> actor.log)).isEqualTo(List.of(each, "stored")));
        }
        DurableState state = bank.bean(DurableState.class);
        List<String> listed = new ArrayList<>();
        for (List<String> page = state.keys("account", null, 7);
                !page.isEmpty();
                page = state.keys("account", page.getLast(), 7)) {
            listed.addAll(page);
        }
        assertThat(listed).doesNotHaveDuplicates().containsAll(keys);
    }

    @Test
    void aNewFieldKeepsItsInitialValueAndAnUnknownFieldIsKept() {
        putRow(1, "{\"newer\": {\"a\": [1.50, -0.0]}, \"balance\": 3, \"last\":7}");

        assertThat(account.run(actor -> actor.log.add("x") ? actor.balance : 0)).isEqualTo(3L);

        assertThat(bank.stored(key))
                .contains("\"entries\":[\"x\"]")
                .endsWith(",\"newer\":{\"a\": [1.50, -0.0]},\"last\":7}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        1 | {"balance": "much"} | balance
        1 | {"balance": 1.5}    | balance
        1 | {"balance": 1       | end-of-input
        1 | {} {}               | Trailing token
        1 | [1]                 | not a JSON object
        2 | {}                  | it has version 2
        """)
    void aRowThatCannotBeReadFailsOnlyItsKeyAndIsLeftAsItIs(int version, String json, String reason) {
        putRow(version, json);

        assertThatThrownBy(this::balance)
                .isInstanceOf(SpawnException.class)
                .hasStackTraceContaining(reason)
                .hasMessageContaining(key);

        awaitLaterCommit();
        assertThat(bank.jdbc.queryForList(
                        "select state from actor_state where actor_key = ? and owner_mark = 42 and revision = 1",
                        String.class,
                        key))
                .containsExactly(json);
    }

    @Test
    void aValueThatWouldNotReadBackEqualFailsItsStep() {
        step(actor -> actor.anything = "text");

        assertThatThrownBy(() -> step(actor -> actor.anything = 5L))
                .isInstanceOf(ActorCrashedException.class)
                .hasMessageContaining("anything is a java.lang.Long, but would be read back as a java.lang.Integer");

        assertThat(account.run(actor -> actor.anything)).isEqualTo("text");
    }

    @Test
    void aStateOrAMessageAboveTheLimitFailsItsStep() {
        String large = "x".repeat(1_000_000);
        step(actor -> actor.log.add(large));

        assertThatThrownBy(() -> step(actor -> actor.log.add(large))).hasStackTraceContaining("actor.jdbc.max-size");
        assertThatThrownBy(() -> outbox.send(bank.ref(key), new Note(large + large)))
                .hasMessageContaining("actor.jdbc.max-size");

        assertThat(log()).hasSize(1);
    }
}
