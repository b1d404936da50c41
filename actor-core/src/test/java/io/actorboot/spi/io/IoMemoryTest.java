package io.actorboot.spi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.actorboot.testing.ManualTime;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class IoMemoryTest {

    private static final int KB = 1 << 10;
    private static final int MB = 1 << 20;

    private final ManualTime time = new ManualTime();
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Logger log = (Logger) LoggerFactory.getLogger(IoMemoryTest.class);
    private final ListAppender<ILoggingEvent> lines = new ListAppender<>();
    private final IoMemory memory = new IoMemory(64 * MB, 240 * MB, time, tasks::add, log);
    private final List<Client> clients = new ArrayList<>();

    @BeforeEach
    void listen() {
        lines.start();
        log.setAdditive(false);
        log.setLevel(Level.WARN);
        log.detachAndStopAllAppenders();
        log.addAppender(lines);
    }

    @AfterEach
    void nothingIsLeft() {
        for (Client client : clients) {
            client.account.close();
            client.account.removeUnhandled(client.account.unhandled());
        }
        pass(2);
        assertThat(List.of(memory.used(), memory.overhead(), memory.shared.bytes(), memory.shared.savedBytes()))
                .containsOnly(0L);
        assertThat(memory.accounts).isEmpty();
        assertThat(time.delays()).isEmpty();
    }

    private void runTasks() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    private void pass(int seconds) {
        for (int i = 0; i < seconds; i++) {
            runTasks();
            time.advance(Duration.ofSeconds(1));
            runTasks();
        }
    }

    private Client unhandled(String route, long bytes) {
        Client client = new Client(route);
        client.account.addUnhandled(bytes);
        return client;
    }

    private Client partial(long bytes) {
        Client client = new Client("/a");
        client.account.setPartial(bytes);
        return client;
    }

    private Client unsent(long bytes) {
        Client client = new Client("/a");
        client.account.addUnsent(bytes);
        return client;
    }

    private static byte[] message(int size, int content) {
        return ByteBuffer.allocate(size).putInt(content).array();
    }

    @Test
    void largeRequestsAreRefusedAtThreeQuartersAndSmallOnesAtSevenEighths() {
        Client uploads = new Client("/a");
        assertThat(uploads.account.tryReserve(47 * MB)).isTrue();

        assertThat(new Client("/a").account.tryReserve(MB)).isFalse();
        uploads.account.setPartial(55 * MB);
        assertThat(new Client("/a").account.tryReserve(KB)).isTrue();
        assertThat(memory.admits("/a")).isTrue();
        uploads.account.setPartial(56 * MB);
        assertThat(new Client("/a").account.tryReserve(KB)).isFalse();
        assertThat(memory.admits("/a")).isFalse();
        assertThat(memory.refusedCount()).isEqualTo(3);
    }

    @Test
    void aLargeRequestThatIsReservedInSmallPartsDoesNotTakeTheReserve() {
        partial(40 * MB);
        Client chunked = new Client("/a");

        long parts = IntStream.range(0, 10_000)
                .takeWhile(any -> chunked.account.tryReserve(KB))
                .count();

        assertThat(parts).isEqualTo(8 * KB - 1);
    }

    @Test
    void aRequestThatIsLargerThanTheBudgetIsAcceptedWhileOthersUseLittle() {
        partial(MB);
        Client huge = new Client("/a");

        assertThat(huge.account.tryReserve(70 * MB)).isTrue();
        assertThat(huge.account.tryReserve(10 * MB)).isTrue();
        assertThat(new Client("/a").account.tryReserve(70 * MB)).isFalse();
    }

    @Test
    void unhandledBytesStayCountedAfterTheAccountIsClosed() {
        Client client = partial(100);
        client.account.completePartial(300);
        client.account.setPartial(5);
        client.account.addUnsent(7);

        client.account.close();

        assertThat(memory.used()).isEqualTo(300);
        assertThat(client.account.addUnsent(1)).isFalse();
        assertThat(client.account.tryReserve(1)).isFalse();
        assertThat(client.account.addUnsentMessage(new byte[MB])).isNull();
    }

    @Test
    void aBlockedRouteStopsAtHalfOfTheBudgetAndTheOthersContinue() {
        Client flooding = unhandled("/blocked", 33 * MB);

        assertThat(flooding.mayRead()).isFalse();
        assertThat(new Client("/blocked").account.tryReserve(MB)).isFalse();
        assertThat(new Client("/blocked").mayRead()).isTrue();
        assertThat(unhandled("/other", MB).mayRead()).isTrue();
        assertThat(new Client("/other").account.tryReserve(10 * MB)).isTrue();
    }

    @Test
    void aPausedReaderIsResumedWhenItsOwnAccountHasDrained() {
        unhandled("/blocked", 50 * MB);
        Client echo = unhandled("/a", 100 * KB);
        Client slow = unsent(100 * KB);
        assertThat(List.of(echo.mayRead(), slow.mayRead())).containsOnly(false);

        echo.account.removeUnhandled(100 * KB);
        slow.account.removeUnsent(100 * KB);
        runTasks();

        assertThat(List.of(echo.resumed, slow.resumed)).containsOnly(1);
    }

    @Test
    void aReaderThatHoldsLittleIsResumedWhenTheReserveHasRoomAgain() {
        Client blocked = unhandled("/blocked", 57 * MB);
        Client idle = new Client("/a");
        assertThat(idle.mayRead()).isFalse();

        blocked.account.removeUnhandled(2 * MB);
        runTasks();

        assertThat(idle.resumed).isOne();
    }

    @Test
    void manyPausedReadersAreResumedInBatches() {
        Client blocked = unhandled("/blocked", 60 * MB);
        List<Client> readers =
                IntStream.range(0, 100).mapToObj(any -> new Client("/a")).toList();
        assertThat(readers).noneMatch(Client::mayRead);

        blocked.account.removeUnhandled(60 * MB);
        runTasks();

        assertThat(readers).filteredOn(reader -> reader.resumed == 1).hasSize(64);
        time.advance(Duration.ofMillis(5));
        runTasks();
        assertThat(readers).allMatch(reader -> reader.resumed == 1);
    }

    @Test
    void readersThatEachHoldAPartOfAMessageTakeTurns() {
        List<Client> readers = List.of(partial(30 * MB), partial(30 * MB), partial(30 * MB));
        assertThat(readers.stream().map(Client::mayRead)).containsExactly(true, false, false);
        IoAccount first = readers.getFirst().account;

        first.completePartial(31 * MB);
        first.setPartial(100 * KB);
        assertThat(readers.getFirst().mayRead()).as("a turn is one message").isFalse();
        first.removeUnhandled(31 * MB);
        runTasks();

        assertThat(readers).extracting(reader -> reader.resumed).containsExactly(0, 1, 0);
    }

    @Test
    void theMessageThatHasTheTurnDoesNotTakeTheReserve() {
        unhandled("/b", 8 * MB);
        partial(40 * MB);
        Client holder = partial(MB);
        assertThat(holder.mayRead()).isTrue();

        holder.account.setPartial(30 * MB);

        assertThat(memory.admits("/a")).isTrue();
    }

    @Test
    void aBlockedHandlerDoesNotKeepTheTurn() {
        Client holder = new Client("/blocked");
        Client sameRoute = new Client("/blocked");
        holder.account.setPartial(30 * MB);
        sameRoute.account.setPartial(30 * MB);
        Client other = partial(MB);
        assertThat(List.of(holder.mayRead(), sameRoute.mayRead(), other.mayRead()))
                .containsExactly(true, false, false);
        holder.account.completePartial(30 * MB);

        pass(1);

        assertThat(List.of(sameRoute.resumed, other.resumed)).containsExactly(0, 1);
        other.account.close();
        pass(60);
        assertThat(List.of(sameRoute.resumed, sameRoute.cutOff)).containsOnly(0);
    }

    @Test
    void oneReaderThatStallsInItsTurnHarmsNobodyElse() {
        List<Client> readers = List.of(partial(30 * MB), partial(30 * MB), partial(30 * MB));
        readers.forEach(Client::mayRead);

        pass(2);

        assertThat(readers).extracting(reader -> reader.cutOff).containsExactly(1, 0, 0);
        assertThat(readers.get(1).resumed).isOne();
    }

    @Test
    void aHealthyReaderThatWaitsAmongStalledOnesIsNeverCutOff() {
        List<Client> readers = IntStream.range(0, 40)
                .mapToObj(n -> partial(n == 20 ? 10 * MB : MB))
                .toList();
        Client healthy = readers.get(20);
        readers.forEach(Client::mayRead);

        for (int tenth = 0; tenth < 30 && healthy.resumed == 0; tenth++) {
            time.advance(Duration.ofMillis(100));
            runTasks();
        }
        assertThat(List.of(healthy.cutOff, healthy.resumed)).containsExactly(0, 1);
        healthy.account.completePartial(10 * MB);
        partial(20 * MB).account.completePartial(30 * MB);
        for (int tenth = 0; tenth < 100; tenth++) {
            time.advance(Duration.ofMillis(100));
            runTasks();
        }

        assertThat(healthy.cutOff).isZero();
        assertThat(memory.cutOffCount()).isGreaterThan(30);
    }

    @Test
    void aSilentReaderKeepsTheTurnWhileTheBudgetIsUsedUp() {
        List<Client> readers = List.of(partial(40 * MB), partial(30 * MB));
        readers.forEach(Client::mayRead);

        pass(1);

        assertThat(readers.getLast().resumed).isZero();
    }

    @Test
    void aClientThatTheNodeDoesNotReadIsNotCutOffForNotReadingUnlessSuchClientsHoldMuch() {
        unhandled("/blocked", 50 * MB);
        Client blockedInItsWrite = unsent(MB);
        assertThat(blockedInItsWrite.mayRead()).isFalse();
        pass(10);
        assertThat(blockedInItsWrite.cutOff).isZero();

        List<Client> others =
                IntStream.range(0, 8).mapToObj(any -> unsent(2 * MB)).toList();
        others.forEach(Client::mayRead);
        pass(10);
        assertThat(others).anyMatch(client -> client.cutOff == 1);
        assertThat(blockedInItsWrite.cutOff).isZero();
    }

    @Test
    void aReaderThatComesAfterManyStalledOnesDoesNotWaitForThemAll() {
        IntStream.range(0, 1_000).mapToObj(any -> partial(50 * KB)).toList().forEach(Client::mayRead);
        Client late = partial(3 * MB);
        assertThat(late.mayRead()).isFalse();

        pass(1);

        assertThat(List.of(late.cutOff, late.resumed)).containsExactly(0, 1);
    }

    @Test
    void stalledClientsAreLeftAloneWhileThereIsRoom() {
        unsent(20 * MB);
        partial(20 * MB);

        pass(60);

        assertThat(memory.cutOffCount()).isZero();
    }

    @Test
    void whileMemoryIsShortStalledAndTricklingClientsAreCutOffAndSlowOnesAreNot() {
        Client stalled = unsent(10 * MB);
        Client trickling = partial(10 * MB);
        Client slowReader = unsent(15 * MB);
        Client slowSender = partial(15 * MB);
        Client typing = partial(10);

        for (int second = 1; second <= 10; second++) {
            trickling.account.setPartial(10 * MB + second);
            slowReader.account.removeUnsent(40 * KB);
            slowSender.account.progressed(40 * KB);
            pass(1);
        }

        assertThat(List.of(stalled, trickling, slowReader, slowSender, typing))
                .extracting(client -> client.cutOff)
                .containsExactly(1, 1, 0, 0, 0);
    }

    @Test
    void aRefusalCutsOffTheStalledUploadsThatCausedIt() {
        Client stalled = new Client("/a");
        stalled.account.tryReserve(40 * MB);
        pass(10);

        assertThat(new Client("/a").account.tryReserve(9 * MB)).isFalse();
        pass(1);

        assertThat(stalled.cutOff).isOne();
    }

    @Test
    void aboveTheBudgetStalledClientsAreCutOffAtOnceAndBeforeAnyThatKeepsUp() {
        List<Client> stalled =
                IntStream.range(0, 40).mapToObj(any -> unsent(MB)).toList();
        time.advanceWithoutTimers(Duration.ofSeconds(1));

        Client healthy = unsent(25 * MB);
        runTasks();

        assertThat(healthy.cutOff).isZero();
        assertThat(stalled).filteredOn(client -> client.cutOff == 1).hasSize(18);
        assertThat(memory.isShort()).isFalse();
    }

    @Test
    void aWriterCanFinishTheCutOffsBeforeTheExecutorDoes() {
        Client stalled = unsent(60 * MB);
        time.advanceWithoutTimers(Duration.ofSeconds(1));
        unsent(5 * MB);

        memory.finishCutOffs();

        assertThat(stalled.cutOff).isOne();
        runTasks();
        assertThat(stalled.cutOff).isOne();
    }

    @Test
    void writersKeepAQuarterOfTheBudgetHoweverMuchWaitsForHandlers() {
        unhandled("/blocked", 60 * MB);

        IntStream.range(0, 16).forEach(any -> unsent(MB));
        assertThat(memory.cutOffCount()).isZero();
        IntStream.range(0, 100).forEach(any -> unsent(MB));

        assertThat(memory.used()).isLessThanOrEqualTo((60 + 16 + 1 + 4) * MB);
    }

    @Test
    void aMessageThatIsLargerThanTheBudgetCanBeSent() {
        Client large = unsent(80 * MB);

        Client small = unsent(KB);
        runTasks();

        assertThat(List.of(large.cutOff, small.cutOff)).containsOnly(0);
    }

    @Test
    void equalMessagesShareOneArrayAndCountOnce() {
        Client first = new Client("/a");
        Client second = new Client("/b");
        byte[] shared = first.account.addUnsentMessage(message(MB, 1));

        assertThat(second.account.addUnsentMessage(message(MB, 1))).isSameAs(shared);
        assertThat(second.account.addUnsentMessage(message(MB, 2))).isNotSameAs(shared);

        assertThat(memory.used() / MB).isEqualTo(2);
        first.account.close();
        assertThat(memory.used() / MB).isEqualTo(2);
        second.account.removeUnsentMessage(shared);
        assertThat(memory.used() / MB).isOne();
    }

    @Test
    void aMessageThatCanBeRefusedIsRefusedOnlyIfItNeedsRoom() {
        partial(45 * MB);

        assertThat(new Client("/a").account.tryAddUnsentMessage(message(2 * MB, 1)))
                .isNotNull();
        assertThat(new Client("/a").account.tryAddUnsentMessage(message(2 * MB, 1)))
                .isNotNull();
        assertThat(new Client("/a").account.tryAddUnsentMessage(message(2 * MB, 2)))
                .isNull();
    }

    @Test
    void clientsThatStallOnASharedMessageAreCutOffLater() {
        byte[] broadcast = message(MB, 1);
        IntStream.range(0, 100).forEach(any -> new Client("/a").account.addUnsentMessage(broadcast));
        Client reading = clients.getFirst();

        for (int second = 1; second <= 5; second++) {
            assertThat(memory.cutOffCount()).isZero();
            reading.account.wrote(100 * KB);
            pass(1);
        }

        assertThat(memory.cutOffCount()).isEqualTo(99);
        assertThat(reading.cutOff).isZero();
    }

    @Test
    void aReaderThatGrowsFarBeyondTheBudgetWithoutAskingIsCutOff() {
        IntStream.range(0, 200).forEach(any -> partial(MB));

        assertThat(memory.used()).isEqualTo((64 + 240 / 6) * MB);
    }

    @Test
    void theOverheadOfConnectionsHasALimitOfItsOwnAndLeavesRoomForRequests() {
        while (memory.admitsConnection("/a", MB)) {
            new Client("/a").account.setOverhead(MB);
        }

        assertThat(memory.overhead()).isEqualTo(105 * MB);
        assertThat(memory.used()).isZero();
        assertThat(memory.admitsRequest("/a", 15 * MB)).isTrue();
        assertThat(memory.admitsRequest("/a", 16 * MB)).isFalse();
    }

    @Test
    void aRouteThatHasUsedUpTheOverheadLeavesSomeForTheOtherRoutes() {
        while (memory.admitsConnection("/flooded", 14 * KB)) {
            new Client("/flooded").account.setOverhead(14 * KB);
        }
        long flooded = memory.overhead();

        while (memory.admitsConnection("/other", 14 * KB)) {
            new Client("/other").account.setOverhead(14 * KB);
        }

        assertThat(memory.overhead() - flooded).isCloseTo(memory.overheadLimit() / 64, within(14L * KB));
        assertThat(memory.admitsConnection("/third", 14 * KB)).isTrue();
    }

    @Test
    void manySmallRoutesStillLeaveRoomForRequests() {
        for (int n = 0; memory.admitsConnection("/" + n, MB / 2); n++) {
            new Client("/" + n).account.setOverhead(MB / 2);
        }

        assertThat(memory.admitsRequest("/a", memory.overheadLimit() / 16)).isTrue();
    }

    @Test
    void aWarningNamesItsRouteAndIsRepeatedOnlyAfterTenSeconds() {
        unhandled("/blocked", 60 * MB);

        for (int second = 0; second <= 10; second++) {
            List.of("/a", "/b", "/a").forEach(memory::admits);
            pass(1);
        }

        assertThat(lines.list)
                .extracting(ILoggingEvent::getFormattedMessage)
                .allMatch(line -> line.contains("actor.node.io-memory"))
                .extracting(line -> line.split(" ")[3])
                .containsExactly("/a", "/b", "/a", "/b");
    }

    private final class Client {
        final IoAccount account;
        int resumed;
        int cutOff;

        Client(String route) {
            account = memory.open(route, () -> cutOff++);
            clients.add(this);
        }

        boolean mayRead() {
            return account.mayRead(() -> resumed++);
        }
    }
}
