package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.internal.json.Fingerprints;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Rows as version 1 has written them. They never change, because every later release must read them. */
class StoredFormatTest extends BankTestBase {

    @Test
    void rowsOfVersionOneAreRead() {
        String who = "'default', 'account', 'format%0025 1%0020'";
        bank.jdbc.update(
                "insert into actor_state (id, namespace, component, actor_key, owner_mark, revision,"
                        + " state_version, state) values (1, " + who + ", 1, 1, 1, ?)",
                "{\"balance\":5,\"entries\":[\"a\"]}");
        bank.jdbc.update(
                "insert into actor_reply (namespace, component, actor_key, idempotency_key, fingerprint,"
                        + " reply, expires_at) values (" + who + ", 'r', ?, '77', 9000000000000)",
                Fingerprints.hash("[\"deposit(String,long)\",null,[\"r\",5]]".getBytes(UTF_8)));
        String message = " (namespace, target, actor_key, shard, message_type, body_size, body, context, ";
        bank.jdbc.update(
                "insert into actor_outbox" + message + "origin, created_at) values (" + who + ", 0, ?, 5, ?, ?, 1, 1)",
                "io.actorboot.durable.Bank$Account#record(String)",
                "[\"b\"]",
                "{\"principal\":\"ada\",\"authorities\":[\"read\"]}");
        bank.jdbc.update(
                "insert into actor_reminder" + message + "id, name, due_at, next_attempt_at, period_millis) values ("
                        + who + ", 0, ?, 12, ?, '', 1, 'n', 1, 1, 0)",
                "io.actorboot.durable.Bank$Note",
                "{\"text\":\"c\"}");
        Bank.Account old = bank.account("format% 1 ");

        assertThat(old.deposit("r", 5)).isEqualTo(77);
        eventually(() -> assertThat((List<?>) old.run(actor -> actor.log))
                .map(String::valueOf)
                .containsExactlyInAnyOrder("a", "b", "c"));
        assertThat(old.run(actor -> actor.balance)).isEqualTo(5L);
    }

    @Test
    void aLongKeyIsStoredAsItsBeginningAndItsHash() {
        String whole = "format" + "x".repeat(300);

        bank.account(whole).run(actor -> ++actor.balance);

        assertThat(bank.jdbc.queryForList("select actor_key from actor_state where full_key = ?", String.class, whole))
                .containsExactly(whole.substring(0, 189) + "%#" + Fingerprints.hash(whole.getBytes(UTF_8)));
    }
}
