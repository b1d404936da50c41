package io.actorboot.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.net.testing.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;

@Tag("long")
class ErlangExamplesTest {

    private static final Path PAGE = ManualTest.ROOT.resolve("docs/erlang.md");

    @Test
    void theShellSessionOfTheGuideGoesAsItIsPrinted() throws IOException {
        int port = Ports.free();
        String settings = ManualTest.blocks(PAGE, "yaml").getFirst()
                + "ERLANG_COOKIE: %s\nactor.erlang.epmd-port: %d".formatted(Erl.COOKIE, port);
        List<String> session =
                ManualTest.blocks(PAGE, "erlang").getFirst().lines().toList();
        assertThat(session).isNotEmpty();

        try (ConfigurableApplicationContext context = ExamplesTest.start(settings, Pantry.class);
                Erl erl = new Erl("erl@localhost", port)) {
            for (int line = 0; line < session.size(); line += 2) {
                assertThat(erl.eval(session.get(line).replaceAll("^\\d> |\\.$", "")))
                        .isEqualTo(session.get(line + 1));
            }

            erl.eval("""
                    register(prices, spawn(fun() ->
                        receive {'$gen_cast', {set, Item, Cents}} ->
                            receive {'$gen_call', From, {get, Item}} -> gen_server:reply(From, Cents) end
                        end
                    end))""");
            assertThat(priceOfTea(context.getBean(ActorNode.class))).isEqualTo(350);
        }
    }

    private static long priceOfTea(ActorNode node) {
        ActorRef prices = node.ref("prices", "erl@localhost");
        prices.send(new Cast(Tuple.of(new Atom("set"), "tea", 350)));
        long cents = prices.call(Tuple.of(new Atom("get"), "tea"), Long.class);
        return cents;
    }
}
