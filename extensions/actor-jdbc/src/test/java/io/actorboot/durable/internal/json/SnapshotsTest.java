package io.actorboot.durable.internal.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.spring.web.HttpReply;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotsTest {

    record Page(String title, List<List<Integer>> rows, Map<String, int[]> more) {}

    record Point(int x, BigDecimal y, DayOfWeek day) {}

    @Test
    void aValueThatCannotChangeIsNotCopied() {
        assertThat(List.of("text", 1L, Instant.EPOCH, new Point(1, BigDecimal.ONE, DayOfWeek.MONDAY)))
                .allSatisfy(value -> assertThat(new Snapshots().of(value)).isSameAs(value));
    }

    @Test
    void aCopyDoesNotChangeWithItsOriginal() {
        List<Integer> row = new ArrayList<>(List.of(1));
        int[] numbers = {1};
        Page copy = (Page) new Snapshots()
                .of(new Page("a", Collections.unmodifiableList(new ArrayList<>(List.of(row))), Map.of("n", numbers)));

        row.add(2);
        numbers[0] = 2;

        assertThat(copy.rows()).containsExactly(List.of(1));
        assertThat(copy.more().get("n")).containsExactly(1);
    }

    @Test
    void theBodyOfAnHttpReplyAndAnArrayOfDatesAreCopied() {
        Instant[] times = {Instant.EPOCH};
        HttpReply copy = (HttpReply) new Snapshots().of(HttpReply.ok(times));

        times[0] = Instant.MAX;

        assertThat((Instant[]) copy.body().orElseThrow()).containsExactly(Instant.EPOCH);
    }

    @Test
    void aCopyHasThePublicTypeAndTheOrderOfItsOriginal() {
        TreeSet<String> sorted = new TreeSet<>(Comparator.<String>reverseOrder());
        sorted.addAll(List.of("a", "b"));

        assertThat(List.of(
                        sorted,
                        new LinkedList<>(sorted),
                        new ArrayDeque<>(sorted),
                        new HashSet<>(sorted),
                        new TreeMap<>(Map.of(1, 2)),
                        new HashMap<>(Map.of(1, 2))))
                .allSatisfy(value -> assertThat(new Snapshots().of(value))
                        .isNotSameAs(value)
                        .isInstanceOf(value.getClass())
                        .hasToString(value.toString()));
    }

    @Test
    void anUnknownMutableValueOrACycleIsNotCopyable() {
        List<Object> cycle = new ArrayList<>();
        cycle.add(cycle);

        assertThat(Stream.of(new StringBuilder(), List.of(new AtomicLong()), EnumSet.of(DayOfWeek.MONDAY), cycle)
                        .map(new Snapshots()::of))
                .containsOnly(Snapshots.NOT_COPYABLE);
    }
}
