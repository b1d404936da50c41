package io.actorboot.net.testing.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checker must be able to fail. */
class HistoryTest {

    @TempDir
    Path folder;

    private Register open(long token, String owner) throws IOException {
        return new Register(History.registerOf(folder, "k0"), token, owner);
    }

    @Test
    void aWriteBehindASuccessorsClaimIsFencedOffAndNoViolation() throws IOException {
        Register old = open(1, "a");
        assertThat(old.add("first")).isOne();
        Register next = open(2, "b");

        assertThat(old.add("late")).isZero();
        assertThat(next.add("second")).isEqualTo(2);
        assertThat(History.read(folder).violations()).isEmpty();
        assertThat(History.read(folder).fencedOff())
                .map(Register.Line::operation)
                .containsExactly("late");
    }

    @Test
    void twoOwnersARepeatALostUpdateAndAMissingWriteAreEachFound() throws IOException {
        Register one = open(1, "a");
        Register other = open(1, "b");
        one.add("x");
        other.add("x");
        Files.writeString(History.callsOf(folder, 1), "k0 x 1\nk0 y 2\nk0 z 0 a failure\n");

        assertThat(String.join("\n", History.read(folder).violations()))
                .contains("two owners", "run a call twice", "lost an update", "missing: Call[key=k0, operation=y")
                .doesNotContain("operation=z");
    }
}
