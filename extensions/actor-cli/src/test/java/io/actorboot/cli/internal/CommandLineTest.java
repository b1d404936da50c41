package io.actorboot.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String arguments) {
        return Main.commandLine()
                .setOut(new PrintWriter(out, true))
                .setErr(new PrintWriter(err, true))
                .execute(Stream.of(arguments.split(" "))
                        .map(word -> word.replace("./", folder + "/"))
                        .toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "new ", "observe ", "registry "})
    void eachCommandHasHelpAndAVersion(String command) {
        assertThat(List.of(run(command + "--help"), run(command + "--version"))).containsOnly(0);
        assertThat(out.toString())
                .startsWith("Usage: actor-cli " + command)
                .containsPattern("actor-cli \\d+\\.\\d+\\.\\d+");
    }

    @ParameterizedTest
    @ValueSource(strings = {"new", "observe", "registry"})
    void itsPageOfTheManualNamesEveryOption(String command) throws IOException {
        assertThat(Files.readString(Path.of("../../docs/cli-" + command + ".md")))
                .contains(Main.commandLine().getSubcommands().get(command).getCommandSpec().options().stream()
                        .filter(option -> !option.usageHelp() && !option.versionHelp())
                        .map(option -> option.longestName())
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "new|2|Missing required parameter: 'PROJECT'",
                "observe --cookie=secret|2|unknown option --cookie.",
                "observe --cookie secret|2|unknown option --cookie.",
                "observe --cookie-file ./none|1|none does not exist",
                "registry --certificate c --key k --token-file ./none|1|none does not exist",
                "new ./Shop|1|'Shop' is not a project's name",
                "new ./class|1|'com.example.class' is not a package's name",
                "new ./shop --package org|1|overlaps with org.springframework.*",
                "new ./shop --actor ledger|1|--actor ledger: write Name or Parent:Name",
                "new ./shop --actor ../Up|1|write Name or Parent:Name",
                "new ./shop --actor A:B:C|1|write Name or Parent:Name",
                "new ./shop --actor Nobody:Ledger|1|no --supervisor or --application is called Nobody",
                "new ./shop --actor A --pool A:B|1|no --supervisor or --application is called A",
                "new ./shop --actor Ledger --pool LEDGER|1|taken by --actor Ledger",
                "new ./shop --supervisor A:B --supervisor B:A|1|its own ancestor",
                "new ./shop --supervisor Empty|1|it has no child",
                "new ./shop --application A:B|1|cannot have a parent",
                "new ./shop --actor Request|1|another type of that name",
                "new ./shop --pool Mail --message String|1|another type of that name",
                "new ./shop --actor Actor|1|another type of that name",
                "new ./shop --actor Add|1|another type of that name",
                "new ./shop --actor ActorRoot|1|the root supervisor's",
                "new ./shop --tcp Echo --actor EchoServer|1|a socket's own",
                "new ./shop --actor Environment|1|Spring has a bean of that name",
                "new ./shop --actor A --actor ATest|1|two classes called ATest",
                "new ./shop --actor ShopApplication|1|two classes called ShopApplication",
                "new ./shop --web --webflux|1|exclude each other"
            })
    void aMistakeGetsOneLineAndLeavesNothing(String arguments, int code, String problem) {
        assertThat(run(arguments)).isEqualTo(code);
        assertThat(err.toString())
                .hasLineCount(1)
                .startsWith("error: ")
                .contains(problem)
                .doesNotContain("secret");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aFolderThatIsNotEmptyIsNeverOverwritten() throws IOException {
        Path mine =
                Files.writeString(Files.createDirectory(folder.resolve("shop")).resolve(".hidden"), "mine");

        assertThat(run("new ./shop")).isOne();

        assertThat(err.toString()).contains("is not an empty folder");
        assertThat(mine.getParent().toFile().list()).containsExactly(".hidden");
        Files.delete(mine);
        assertThat(run("new ./shop")).isZero();
        assertThat(folder.resolve("shop/src/main/java/com/example/shop/Counter.java"))
                .exists();
    }

    @Test
    void childrenStartInTheOrderOfTheArguments() {
        assertThat(run("new ./shop --pool Top:HTTPMailer --supervisor Top:On --actor Top:Ledger "
                        + "--actor On:No --supervisor Top"))
                .isZero();

        assertThat(folder.resolve("shop/src/main/resources/application.yml"))
                .content()
                .contains("children: [\"http-mailer\", \"on\", \"ledger\"]", "children: [\"no\"]");
    }
}
