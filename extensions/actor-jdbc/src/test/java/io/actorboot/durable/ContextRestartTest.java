package io.actorboot.durable;

import static io.actorboot.durable.Application.eventually;
import static io.actorboot.durable.Bank.seenBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.durable.Bank.Note;
import io.actorboot.durable.testing.Database;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Spring's test support stops a cached context while other tests run, and starts it again. */
class ContextRestartTest {

    @ParameterizedTest
    @MethodSource("io.actorboot.durable.testing.Database#servers")
    void stateAndStoredMessagesGoOnWhenTheContextIsStartedAgain(Database database) {
        String key = BankTestBase.newKey();
        try (Application bank = Application.bank(database.url(database.create()))) {
            bank.account(key).deposit("first", 5);

            bank.context.stop();
            bank.context.start();

            assertThat(bank.account(key).deposit("second", 2)).isEqualTo(7);
            bank.account(key)
                    .run(BankTestBase.script(actor -> actor.reminders.set("now", Duration.ZERO, new Note("now"))));
            eventually(() -> assertThat(seenBy(key)).contains("now"));
        }
    }
}
