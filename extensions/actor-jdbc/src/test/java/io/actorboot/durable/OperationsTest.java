package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.HOOKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.CallRejectedException;
import io.actorboot.durable.Bank.Note;
import io.actorboot.spring.internal.actuator.ActorsEndpoint;
import io.actorboot.spring.internal.actuator.ActorsEndpointProperties;
import io.actorboot.spring.internal.actuator.Reports;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.Show;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The meters and the actors endpoint. */
class OperationsTest extends BankTestBase {

    private static final JsonMapper JSON = JsonMapper.shared();

    private ActorsEndpoint endpoint(Show values) {
        return new ActorsEndpoint(bank.node, bank.bean(Reports.class), new ActorsEndpointProperties(values, Set.of()));
    }

    private JsonNode list(String section) {
        JsonNode entries = JSON.valueToTree(endpoint(Show.NEVER)
                        .section(
                                SecurityContext.NONE,
                                section,
                                null,
                                null,
                                "1000",
                                null,
                                "account",
                                null,
                                null,
                                null,
                                null,
                                null)
                        .getBody())
                .get(section);
        return JSON.valueToTree(entries.valueStream()
                .filter(entry -> entry.get("key").asString().equals(key))
                .toList());
    }

    private JsonNode read(Show values, String section, String id) {
        return JSON.valueToTree(endpoint(values)
                .process(SecurityContext.NONE, section, id, null, key, null)
                .getBody());
    }

    private int act(String id, String action) {
        return endpoint(Show.NEVER)
                .act(SecurityContext.NONE, "parked", id, null, action, null, null, null, null, null)
                .getStatus();
    }

    @Test
    void theEndpointListsRemindersAndShowsStateUnderTheRulesForValues() {
        step(actor -> {
            actor.balance = 1_234;
            actor.reminders.set("deadline", Instant.parse("2100-01-01T00:00:00Z"), new Note("private"));
        });

        assertThat(list("reminders").toString())
                .contains("deadline", "2100-01-01T00:00:00Z", Note.class.getName())
                .doesNotContain("private");
        assertThat(read(Show.ALWAYS, "state", "account").at("/fields/balance").asString())
                .isEqualTo("1234");
        assertThat(read(Show.NEVER, "state", "account").at("/fields/balance").asString())
                .isEqualTo("******");
        assertThat(read(Show.ALWAYS, "state", "nobody").get("error").asString()).contains("no such stored state");
    }

    @Test
    void anOperatorRetriesOrDiscardsAParkedMessage() {
        List<String> texts = List.of(key + " retried", key + " discarded");
        texts.forEach(text -> HOOKS.put(text, actor -> {
            throw new CallRejectedException("private reason");
        }));
        texts.forEach(outbox.to(account)::record);
        eventually(() -> assertThat(list("parked")).hasSize(2));
        texts.forEach(HOOKS::remove);
        String newer = list("parked").get(0).get("id").asString();
        String older = list("parked").get(1).get("id").asString();

        assertThat(list("parked").toString()).contains("CallRejectedException").doesNotContain("private", "retried");
        assertThat(read(Show.ALWAYS, "parked", older).toString()).contains("private reason", "retried");
        assertThat(read(Show.NEVER, "parked", older).toString()).doesNotContain("private reason", "retried");
        assertThat(List.of(
                        act(older, "retry"),
                        act(newer, "discard"),
                        act(older, "retry"),
                        act("x", "retry"),
                        act(older, "eat")))
                .containsExactly(200, 200, 404, 404, 400);

        eventually(() -> assertThat(log()).containsExactly(texts.getFirst()));
        assertThat(parked()).isEmpty();
    }

    @Test
    void metersShowAReminderThatWaitsAndHowLateItWas() {
        MeterRegistry meters = bank.bean(MeterRegistry.class);
        Gauge backlog = meters.get("actor.jdbc.backlog").tag("kind", "reminder").gauge();
        Timer lateness = meters.get("actor.jdbc.reminder.lateness").timer();
        CompletableFuture<Boolean> mayGoOn = new CompletableFuture<>();
        account.tell(actor -> mayGoOn.join());
        try {
            bank.jdbc.update(
                    "insert into actor_reminder (namespace, target, actor_key, shard, message_type, body_size, body,"
                            + " context, id, name, due_at, next_attempt_at, period_millis)"
                            + " values ('default', 'account', ?, 0, ?, 12, '{\"text\":\"a\"}', '', ?, 'late', ?, 1, 0)",
                    key,
                    Note.class.getName(),
                    key.hashCode(),
                    Instant.now().minus(Duration.ofHours(5)).toEpochMilli());
            eventually(() -> assertThat(backlog.value()).isPositive());
        } finally {
            mayGoOn.complete(true);
        }

        eventually(() -> assertThat(lateness.max(TimeUnit.HOURS)).isBetween(5.0, 6.0));
    }

    @Test
    void metersGiveCommitsConflictsLatenessTheBacklogAndWhatIsParked() {
        MeterRegistry meters = bank.bean(MeterRegistry.class);
        double conflicts = meters.get("actor.jdbc.conflicts").counter().count();
        long fired = meters.get("actor.jdbc.reminder.lateness").timer().count();
        HOOKS.put(key, actor -> {
            throw new CallRejectedException("no");
        });
        step(actor -> actor.reminders.set("now", Duration.ZERO, new Note(key)));
        outbox.send(bank.node.ref("nobody"), "waits");
        eventually(() -> assertThat(parked()).hasSize(1));
        balance();
        bank.jdbc.update("update actor_state set owner_mark = 1 where actor_key = ?", key);
        catchThrowable(() -> step(actor -> actor.balance++));

        assertThat(meters.get("actor.jdbc.conflicts").counter().count()).isEqualTo(conflicts + 1);
        assertThat(meters.get("actor.jdbc.reminder.lateness").timer().count()).isEqualTo(fired + 1);
        assertThat(meters.get("actor.jdbc.group.size").summary().mean()).isGreaterThanOrEqualTo(1);
        eventually(() -> assertThat(List.of(
                        meters.get("actor.jdbc.parked").gauge().value(),
                        meters.get("actor.jdbc.backlog")
                                .tag("kind", "outbox")
                                .gauge()
                                .value()))
                .allMatch(count -> count >= 1));
    }
}
