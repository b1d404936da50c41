package io.actorboot.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.ExitStatus;
import io.actorboot.MailboxFullException;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spi.inspect.ProcessState;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.server.ResponseStatusException;

/** Routes that put their clients in a group. */
class GroupRouteTest extends WebTestBase {

    private final String room = UUID.randomUUID().toString();
    private final BlockingQueue<String> handled = new LinkedBlockingQueue<>();
    private final List<Client> clients = new ArrayList<>();
    private final AtomicBoolean losesNextConnected = new AtomicBoolean();
    private volatile Exception onConnected;
    private ActorRef lounges;

    @BeforeEach
    void startLounges() {
        lounges = node.spawn(
                KeyedSpec.of(Lounge::new)
                        .withMaxActive(1)
                        .withOptions(SpawnOptions.defaults().withBudget(10)),
                SpawnOptions.named("lounge"));
    }

    @AfterEach
    void stopLounges() {
        clients.forEach(client -> client.socket.abort());
        eventually(() -> assertThat(group().members()).isEmpty());
        eventually(() -> assertThat(NodeSpi.of(node)
                        .startsOf(node.ref("lounge").forKey(room))
                        .members())
                .isEmpty());
        node.exit(lounges, ExitStatus.SHUTDOWN);
        node.whenExited(lounges).join();
    }

    private Group group() {
        return node.cluster().group("lounge/" + room);
    }

    private Client enter(String user) {
        clients.add(new Client("/secure/lounge/" + room, "Authorization", basic(user)));
        assertThat(take(handled)).isEqualTo("connected " + user);
        return clients.getLast();
    }

    private List<String> next(int count) {
        return Stream.generate(() -> take(handled)).limit(count).toList();
    }

    /** With one active key allowed, another key makes this one stop as an idle key does. */
    private void passivate() {
        CompletableFuture<ExitStatus> stopped = node.whenExited(lounges.forKey(room));
        eventually(() -> {
            lounges.forKey("other").send("wake");
            assertThat(stopped).isCompletedWithValueMatching(ExitStatus::isNormal);
        });
    }

    @Test
    void aRouteWithNoTargetGivesItsClientsWhatIsPublished() throws Exception {
        Group order = node.cluster().group("order/" + room);
        clients.add(new Client("/updates/" + room));
        HttpResponse<Stream<String>> events = CLIENT.send(
                request("/updates/" + room)
                        .header("Accept", "text/event-stream")
                        .build(),
                HttpResponse.BodyHandlers.ofLines());
        assertThat(order.members()).extracting(GroupMember::label).containsExactly("", "");

        order.publish(Map.of("state", "shipped"));

        assertThat(clients.getFirst().next()).isEqualTo("{\"state\":\"shipped\"}");
        try (Stream<String> lines = events.body()) {
            assertThat(lines.filter(line -> line.startsWith("data")).findFirst().orElseThrow())
                    .endsWith("{\"state\":\"shipped\"}");
        }
        order.members().forEach(member -> node.exit(member.ref(), ExitStatus.NORMAL));
        eventually(() -> assertThat(order.members()).isEmpty());
        assertThat(send(request("/updates/" + "x".repeat(300)).header("Accept", "text/event-stream"))
                        .statusCode())
                .isEqualTo(400);
    }

    @Test
    void aClientJoinsUnderItsPrincipalsNameAndTheTargetSeesTheSameConnection() {
        Client ada = enter("ada");
        Client bob = enter("bob");
        assertThat(group().members()).extracting(GroupMember::label).containsExactly("ada", "bob");

        ada.socket.sendText("hello", true).join();
        ada.socket.sendText("who", true).join();

        assertThat(List.of(ada.next(), bob.next())).containsOnly("ada: hello");
        assertThat(ada.next()).isEqualTo("you are ada");
        bob.socket.sendClose(1000, "").join();
        assertThat(next(3)).containsExactly("hello from ada", "who from ada", "disconnected bob");
        assertThat(group().members()).extracting(GroupMember::label).containsExactly("ada");
    }

    @Test
    void aClientThatIsRefusedGetsTheStatusAndNeverJoins() throws Exception {
        onConnected = new CallRejectedException("the room is full");

        try (Socket socket = rawWebSocket("/secure/lounge/" + room, "Authorization: " + basic("ada"))) {
            assertThat(head(socket)).startsWith("HTTP/1.1 422");
        }

        assertThat(group().members()).isEmpty();
        assertThat(handled).isEmpty();
    }

    @Test
    void aRejectionOfSpringsInTheHandlerKeepsItsStatus() throws Exception {
        onConnected = new ResponseStatusException(HttpStatus.NOT_FOUND);

        try (Socket socket = rawWebSocket("/secure/lounge/" + room, "Authorization: " + basic("ada"))) {
            assertThat(head(socket)).startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void inAPoolOneWorkerGetsAllThatAClientSends() {
        ActorRef crew = node.spawn(PoolSpec.of(Lounge::new, 2), SpawnOptions.named("crew"));
        Client ada = new Client("/secure/crew", "Authorization", basic("ada"));

        Stream.of("1", "2", "3").forEach(text -> ada.socket.sendText(text, true).join());
        ada.socket.sendClose(1000, "").join();

        assertThat(next(5))
                .containsExactly("connected ada", "1 from ada", "2 from ada", "3 from ada", "disconnected ada");
        node.exit(crew, ExitStatus.SHUTDOWN);
    }

    @Test
    void afterACrashEachClientIsIntroducedAgainAsItsUserAndLosesNoOtherMessage() {
        Client ada = enter("ada");
        Client quiet = enter("bob");

        Stream.of("one", "crash", "two")
                .forEach(text -> ada.socket.sendText(text, true).join());

        assertThat(List.of(quiet.next(), quiet.next())).containsExactly("ada: one", "ada: two");
        assertThat(next(5))
                .containsSubsequence("one from ada", "crash from ada", "connected ada", "two from ada")
                .contains("connected bob");
        assertThat(group().members()).hasSize(2);
    }

    @Test
    void aKeyWithClientsCanStopAndWhateverStartsItAgainIntroducesThemAll() {
        Client ada = enter("ada");
        enter("bob");

        passivate();
        ada.socket.sendText("back", true).join();
        assertThat(next(3))
                .containsSubsequence("connected ada", "back from ada")
                .contains("connected bob");

        passivate();
        lounges.forKey(room).send("wake");
        assertThat(next(2)).containsExactlyInAnyOrder("connected ada", "connected bob");
    }

    @Test
    void aClientThatLeavesWakesAKeyThatHasStopped() {
        Client ada = enter("ada");
        passivate();
        eventually(() -> assertThat(NodeInspector.of(node).countByState().get(ProcessState.RUNNING))
                .isZero());

        ada.socket.sendClose(1000, "").join();

        assertThat(next(2)).containsExactly("connected ada", "disconnected ada");
    }

    @Test
    void aNewProcessThatRefusesTheClientOrKeepsCrashingOnItClosesTheConnection() {
        Client refused = enter("ada");
        onConnected = new CallRejectedException("banned");
        refused.socket.sendText("crash", true).join();
        assertThat(refused.next()).isEqualTo("close 1008");

        onConnected = null;
        handled.clear();
        Client poisonous = enter("bob");
        onConnected = new IllegalStateException("planned");
        poisonous.socket.sendText("crash", true).join();
        assertThat(poisonous.next()).isEqualTo("close 1011");
    }

    @Test
    void aCheckedRejectionClosesTheConnectionAsAnyOtherDoes() {
        Client ada = enter("ada");
        onConnected = new IOException("banned");
        new RejectionMarker(0, Map.of()).mark(onConnected);

        ada.socket.sendText("crash", true).join();

        assertThat(ada.next()).isEqualTo("close 1008");
    }

    @Test
    void aClientWhoseIntroductionWasLostIsIntroducedAgain() {
        Client ada = enter("ada");
        losesNextConnected.set(true);

        Stream.of("crash", "after")
                .forEach(text -> ada.socket.sendText(text, true).join());

        assertThat(next(3)).containsExactly("crash from ada", "connected ada", "after from ada");
    }

    @Test
    void aMessageThatExceedsTheBudgetIsNotHandledAgain() {
        Client ada = enter("ada");

        Stream.of("spend", "after")
                .forEach(text -> ada.socket.sendText(text, true).join());

        assertThat(next(3)).containsExactly("spend from ada", "connected ada", "after from ada");
    }

    @Test
    void aClientWaitsWhileTheTargetIsMissing() {
        Client ada = enter("ada");
        node.exit(lounges, ExitStatus.SHUTDOWN);
        node.whenExited(lounges).join();

        ada.socket.sendText("anybody there?", true).join();
        startLounges();

        assertThat(ada.next()).isEqualTo("ada: anybody there?");
    }

    @Test
    void aClientsMessageCanBeForwardedLikeAnyOther() {
        Client ada = enter("ada");

        ada.socket.sendText("forward", true).join();
        ada.socket.sendText("after", true).join();

        assertThat(List.of(ada.next(), ada.next())).containsExactlyInAnyOrder("forwarded", "ada: after");
    }

    private final class Lounge implements Actor {
        private final Map<ActorRef, String> names = new HashMap<>();

        @Override
        public void onMessage(ActorContext ctx, Object message) throws Exception {
            switch (message) {
                case Connected client -> {
                    if (losesNextConnected.getAndSet(false)) { // as a durable actor does during an outage
                        ProcessSpi.of(ctx).handling().onLoss().accept(new MailboxFullException("planned"));
                        return;
                    }
                    if (onConnected instanceof ResponseStatusException || onConnected instanceof IOException) {
                        ProcessSpi.of(ctx).reject(onConnected); // as a component does
                        return;
                    }
                    if (onConnected != null) {
                        throw onConnected;
                    }
                    names.put(
                            client.connection(),
                            SecurityContextHolder.getContext()
                                    .getAuthentication()
                                    .getName());
                    handled.add("connected " + names.get(client.connection()));
                }
                case TextReceived said -> hear(ctx, said);
                case Disconnected left -> handled.add("disconnected " + names.remove(left.connection()));
                default -> {}
            }
        }

        private void hear(ActorContext ctx, TextReceived said) {
            handled.add(said.text() + " from " + names.get(said.connection()));
            switch (said.text()) {
                case "crash" -> throw new IllegalStateException("planned");
                case "spend" -> ctx.budget().spend(11);
                case "who" ->
                    group().members().stream()
                            .filter(member -> member.ref().equals(said.connection()))
                            .forEach(member -> ctx.sender().send("you are " + member.label()));
                case "forward" ->
                    ctx.forward(ctx.spawn(() -> new Actor() {
                        @Override
                        public void onMessage(ActorContext other, Object message) {
                            ((TextReceived) message).connection().send("forwarded");
                            other.stop();
                        }
                    }));
                default -> group().publish(names.get(said.connection()) + ": " + said.text());
            }
        }
    }
}
