package io.actorboot.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorNode;
import io.actorboot.spring.web.WebRoute;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

class ClientOutputTest {

    @AutoClose
    private final ActorNode node = ActorNode.start("output");

    private final Route route = new Route(
            WebRoute.to(WebRoute.Type.WEBSOCKET, "/", "target"),
            name -> name,
            node,
            JsonMapper.shared(),
            new ConnectionCounts());

    private final ClientOutput output = new ClientOutput(route, route.memory.open("a route", () -> {}));

    @Test
    void onlyWhatIsWrittenAheadOfAWaitingPingShowsThatTheClientReads() {
        OutboundFrame large = new OutboundFrame(OutboundFrame.Kind.BINARY, new byte[4 * Piece.SIZE], true);
        List<Piece> pieces = new ArrayList<>();
        Piece.split(large.bytes(), Piece.SIZE).forEach(pieces::add);
        output.add(large);

        output.written(large, pieces.get(0));
        assertThat(output.hasReadTowardsPing()).as("no ping waits").isFalse();
        output.add(OutboundFrame.PING);
        output.written(large, pieces.get(1));
        assertThat(output.hasReadTowardsPing()).isTrue();
        assertThat(output.hasReadTowardsPing()).as("it has stopped reading").isFalse();
    }
}
