package io.actorboot.spring.operations;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.spi.inspect.ProcessState;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ActionsTest extends ShopTestBase {

    private static int act(String path, String json) {
        return json(action(shop, path, json)).get("affected").asInt();
    }

    @Test
    void aProcessOrItsTreeIsPausedResumedEndedAndKilled() {
        assertThat(act("/processes/packer", "{'action': 'pause', 'tree': true}"))
                .isEqualTo(3);
        assertThat(get("/processes?state=paused").get("total").asInt()).isEqualTo(3);
        assertThat(act("/processes/packer", "{'action': 'resume'}")).isEqualTo(1);
        assertThat(get("").at("/counts/paused").asInt()).isEqualTo(2);
        act("/processes/packer", "{'action': 'resume', 'tree': true}");

        Map.of(
                        "'exit'",
                        ExitStatus.Kind.SHUTDOWN,
                        "'exit', 'tree': true",
                        ExitStatus.Kind.SHUTDOWN,
                        "'exit', 'reason': 'why'",
                        ExitStatus.Kind.FAILED,
                        "'kill'",
                        ExitStatus.Kind.KILLED)
                .forEach((action, kind) -> {
                    ActorRef victim = node.spawn("clerk", SpawnOptions.defaults());
                    act("/processes/" + victim, "{'action': " + action + "}");
                    assertThat(node.whenExited(victim).join().kind()).isEqualTo(kind);
                });
    }

    @Test
    void aMessageIsSentAndLogLevelsAreSet() {
        act("/processes/till", "{'action': 'log-level', 'level': 'debug'}");
        act("/processes/till", "{'action': 'send', 'message': 'psst'}");
        act("/logs/level", "{'level': 'info'}");

        Shop.eventually(() -> assertThat(get("/logs?name=till").toString()).contains("whispered: psst"));
        assertThat(get("/processes/till").get("logLevel").asString()).isEqualTo("DEBUG");
        assertThat(get("/logs").get("level").asString()).isEqualTo("INFO");
        act("/processes/till", "{'action': 'log-level', 'level': 'default'}");
        assertThat(node.logs().level(node.ref("till"))).isEmpty();
    }

    @Test
    void anApplicationIsStoppedAndStartedAndAStuckMemberHangsNoRequest() {
        try (Shop.Jam jam = new Shop.Jam(node.ref("clerk"), 0)) {
            Shop.eventually(
                    () -> assertThat(info(node.ref("clerk")).isStalled()).isTrue());
            assertThat(act("/applications/office", "{'action': 'stop'}")).isZero();
        }
        Shop.eventually(() -> assertThat(
                        get("/applications").at("/applications/0/state").asString())
                .isEqualTo("LOADED"));

        act("/applications/office", "{'action': 'start'}");

        Shop.eventually(() -> assertThat(
                        get("/applications").at("/applications/0/members/clerk").asString(""))
                .isEqualTo(info(node.ref("clerk")).ref().toString()));
    }

    @Test
    void aJobIsSwitchedAndRun() {
        node.cron().add(CronJob.running("stocktake", "0 0 1 1 *", tick -> Integer.parseInt("none")));
        assertThat(get("/cron").at("/coming/0/job").asString()).isEqualTo("stocktake");

        act("/cron/stocktake", "{'action': 'disable'}");
        assertThat(get("/cron").get("coming")).isEmpty();
        act("/cron/stocktake", "{'action': 'run'}");
        act("/cron/stocktake", "{'action': 'enable'}");

        Shop.eventually(
                () -> assertThat(get("/cron").at("/jobs/0/lastFailure/reason").asString(""))
                        .contains("none"));
        assertThat(get("/cron").at("/jobs/0/enabled").asBoolean()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            /processes/till      | {'action': 'dance'}                   | 400 | kill, send, log-level
            /processes/till      | {}                                    | 400 | action must be
            /processes/till      | {'action': 'send'}                    | 400 | message must be
            /processes/till      | {'action': 'log-level', 'level': 'x'} | 400 | trace, debug
            /processes/till      | {'action': 'kill', 'tree': 'maybe'}   | 400 | true or false
            /processes/till      | {'action': 'send', 'tree': true}      | 400 | tree goes with
            /processes/till      | {'action':                            | 400 | 400
            /processes/nobody    | {'action': 'kill'}                    | 404 | no such process
            /applications/office | {'action': 'kill'}                    | 400 | start, stop
            /applications/none   | {'action': 'stop'}                    | 404 | no such application
            /cron/none           | {'action': 'run'}                     | 404 | no such job
            /topics/sales        | {'action': 'kill'}                    | 404 | no such section
            """)
    void aBadActionIsRefusedWithItsCause(String path, String body, int status, String cause) {
        ActorRef before = info(node.ref("till")).ref();

        HttpResponse<String> response = send(action(shop, path, body));

        assertThat(response.statusCode()).isEqualTo(status);
        assertThat(response.body()).contains(cause);
        assertThat(node.ref("till").call((Shop.Do) ActorContext::self)).isEqualTo(before);
    }

    @Test
    void aFormOfAnotherSiteCannotAct() {
        HttpRequest.Builder bare =
                request(shop, "/actors/processes/till?action=pause").POST(HttpRequest.BodyPublishers.noBody());

        assertThat(send(bare).statusCode()).isEqualTo(415);
        assertThat(send(bare.header("Content-Type", "text/plain")).statusCode()).isEqualTo(415);
        assertThat(info(node.ref("till")).state()).isNotEqualTo(ProcessState.PAUSED);
    }
}
