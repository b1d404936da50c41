package io.actorboot.durable.internal.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FingerprintsTest {

    private final Fingerprints fingerprints = new Fingerprints(new StoredJson(List.of(), 1_000));

    record Deposit(long amount) {}

    record Withdrawal(long amount) {}

    @Test
    void equalArgumentsHaveOneFingerprint() {
        assertThat(fingerprints.of(List.of(
                        new LinkedHashSet<>(List.of("b", "a")),
                        new TreeMap<>(Map.of(1, 2, 3, 4)).reversed(),
                        new LinkedList<>(List.of(1)))))
                .isEqualTo(fingerprints.of(List.of(Set.of("a", "b"), Map.of(1, 2, 3, 4), List.of(1))));
    }

    @Test
    void unequalArgumentsHaveDifferentFingerprints() {
        assertThat(Stream.of(
                                new Deposit(1),
                                new Withdrawal(1),
                                new Deposit(2),
                                List.of(new Deposit(1)),
                                List.of(new Withdrawal(1)),
                                List.of(1, 2),
                                List.of(2, 1),
                                "1",
                                1,
                                "\uD800",
                                "\uD801",
                                Map.of("a", new Deposit(1)),
                                Map.of("a", new Withdrawal(1)))
                        .map(argument -> fingerprints.of(List.of(argument))))
                .doesNotHaveDuplicates();
    }
}
