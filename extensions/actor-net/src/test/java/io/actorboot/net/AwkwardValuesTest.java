package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorCrashedException;
import io.actorboot.ActorRef;
import io.actorboot.Down;
import io.actorboot.Request;
import io.actorboot.remote.BadMessageException;
import io.actorboot.testing.Puppet;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Values that could arrive changed without anybody being told. */
class AwkwardValuesTest extends NetTestBase {

    record Item(String name) {}

    record Shelves(List<Item[]> rows, Optional<double[][]> grid) {}

    record Balance(long cents) {}

    sealed interface Command<R> extends Request<R> {}

    record Get() implements Command<Balance> {}

    record Ranks(SortedSet<String> names) {}

    static class Stamp extends Date {}

    @BeforeEach
    void register() {
        List.of(node, far).forEach(each -> each.network().register(Shelves.class, Command.class, Ranks.class));
    }

    @Test
    void anArrayKeepsItsTypeWhereverItIsOrIsRefused() {
        ActorRef echo = target().ref;
        Shelves back = echo.call(
                new Shelves(List.<Item[]>of(new Item[] {new Item("pen")}), Optional.of(new double[][] {{0.5}})),
                Shelves.class);

        assertThat(back.rows().getFirst()[0]).isEqualTo(new Item("pen"));
        assertThat(back.grid().orElseThrow()[0][0]).isEqualTo(0.5);
        assertThatThrownBy(() -> echo.send(new Balance[0]))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("not registered");
    }

    @Test
    void aReplyComesAlongWithARequestThatInheritsItsDeclaration() {
        assertThat(target().<Object>ask(ctx -> new Balance(1))).isEqualTo(new Balance(1));
    }

    @Test
    void whatWouldLoseItsOrderOrItsStateIsRefused() {
        ActorRef echo = target().ref;

        assertThatThrownBy(() -> echo.send(new Ranks(new TreeSet<>(Comparator.comparing(Object::toString)))))
                .hasMessageContaining("order that cannot cross");
        assertThatThrownBy(() -> echo.send(new PriorityQueue<>())).hasMessageContaining("order that cannot cross");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> node.network().register(Stamp.class))
                .withMessageContaining("java.util.Date");
    }

    @Test
    void halfASurrogatePairCrossesInAMessageAndCostsNoFailureAndNoNotice() {
        Puppet target = target();
        Puppet watcher = puppet();
        watcher.run(ctx -> ctx.monitor(target.ref));
        String half = "😀".substring(0, 1) + "!";

        target.ref.send(half);
        assertThat(target.next()).isEqualTo(half);
        assertThatThrownBy(() -> target.ref.call(Puppet.crashingCall(half)))
                .isInstanceOf(ActorCrashedException.class)
                .hasMessageEndingWith(half)
                .hasRootCauseMessage("?!");

        assertThat(((Down) watcher.next()).status().cause()).hasMessage("?!");
    }
}
