package io.usher.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** The console and Swagger UI in headless Chromium, with a token. Screenshots go to target/screenshots. */
class BrowserTest {
    private static final String[] TOKEN = {"X-Usher-Token", "s3cret"};
    private static RunningService service;
    private static ChromeDriver browser;

    @BeforeAll
    static void start(@TempDir Path data) {
        ChromeOptions options = new ChromeOptions()
                .setBinary(ExternalTools.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(
                                ExternalTools.require("chromedriver").toFile())
                        .build(),
                options);
        browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(20));
        service = new RunningService(data, "--usher.token=s3cret");
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(browser).ifPresent(ChromeDriver::quit);
        Optional.ofNullable(service).ifPresent(RunningService::close);
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private static String await(String selector, String text) {
        return RunningService.await(
                () -> String.valueOf(
                        browser.executeScript("return document.querySelector(arguments[0])?.innerText", selector)),
                shown -> shown.contains(text));
    }

    @Test
    void aLinkBringsTheTokenAndDoesNotKeepIt() {
        browser.get(service.url() + "/actuator/info");
        browser.executeScript("sessionStorage.clear()");
        browser.get(service.url() + "/#token=s3cret");
        await("#summary", "Revision");
        assertThat(browser.getCurrentUrl()).doesNotContain("s3cret");
        browser.executeScript("sessionStorage.clear()");
        browser.get("about:blank");
    }

    private static void resize(int width, int height) {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    private static void photograph(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                browser.getScreenshotAs(OutputType.BYTES));
    }

    @Test
    void theConsoleExplainsADecisionByKeyboardAlone() throws IOException {
        resize(1300, 3000);
        browser.get(service.url() + "/#example-fees");
        await("#summary", "needs its token");
        browser.switchTo().activeElement().sendKeys("s3cret", Keys.ENTER);
        await("#decision .message", "sends the job to");
        for (int tab = 0; tab < 4; tab++) {
            browser.switchTo().activeElement().sendKeys(Keys.TAB);
        }
        browser.switchTo().activeElement().sendKeys("3.768", Keys.ENTER);
        assertThat(await("#decision .table", "7.075")).contains("4.458");
        await("#map .message", "disagree");
        assertThat(browser.findElements(By.cssSelector("#values canvas, #map canvas, #decision canvas")))
                .hasSize(4);

        find("#comparison [name=jobs]").sendKeys(Keys.chord(Keys.CONTROL, "a"), "9000000", Keys.ENTER);
        RunningService.await(() -> find("#comparison progress").isDisplayed(), shown -> shown);
        find("#comparison [name=cancel]").sendKeys(Keys.ENTER);
        await("#comparison .message", "Cancelled");
        find("#comparison [name=jobs]")
                .sendKeys(Keys.chord(Keys.CONTROL, "a"), "5000", Keys.TAB, Keys.TAB, "0.3, 0.6", Keys.ENTER);
        assertThat(await("#comparison", "Load 0.6")).contains("round-robin", "cost units");
        service.post("example-fees/jobs", "size: 50", TOKEN);
        await("#live .table", "primary");
        photograph("console");

        resize(1300, 720);
        for (String system : List.of("example-counts", "example-clinic", "example-speeds", "example-heavy-tail")) {
            browser.get(service.url() + "/#" + system);
            await(
                    "#summary",
                    service.get("/v1/systems/" + system, TOKEN)
                            .json()
                            .path("policy")
                            .asString());
            await(
                    "#decision .table",
                    service.get("/v1/systems/" + system, TOKEN)
                            .json()
                            .at("/definition/servers/0/id")
                            .asString());
            await("#live .message", "No job");
            await(
                    "#map .message",
                    service.get("/v1/systems/" + system, TOKEN)
                            .json()
                            .path("policy")
                            .asString());
            photograph(system);
            assertThat(browser.executeScript("return document.querySelector('.error:not(:empty)')?.innerText"))
                    .isNull();
        }
        aCopyIsEditedAndRescheduledOnAPhone();
        aLearningSystemOpensOnItsTraffic();
        refusalsAndCrawlersShow();
    }

    private static void aCopyIsEditedAndRescheduledOnAPhone() throws IOException {
        resize(360, 3600);
        browser.get(service.url() + "/#example-clinic");
        await("#reschedule .table", "moves to");
        assertThat(await("#definition .figures", "0.8")).contains("Mean wait");
        String text = find("#definition textarea").getDomProperty("value");
        find("#definition textarea")
                .sendKeys(Keys.chord(Keys.CONTROL, "a"), text.replace("interval: 15", "interval: 1"));
        find("#definition button").click();
        await("#definition .error", "the load is 12");
        find("#definition textarea")
                .sendKeys(Keys.chord(Keys.CONTROL, "a"), text.replace("interval: 15", "interval: 24"));
        find("#definition button").click();
        await("#summary", "at load 0.5");
        assertThat(service.get("/v1/systems/clinic-copy", TOKEN).json().at("/definition/cost"))
                .isEqualTo(
                        service.get("/v1/systems/example-clinic", TOKEN).json().at("/definition/cost"));
        await("#map .message", "states");
        photograph("narrow-copy");
        assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                .isEqualTo(true);
    }

    private static void refusalsAndCrawlersShow() throws IOException {
        service.put(
                "busy",
                "---\n{arrivals: {type: poisson, rate: 0.001}, jobSize: 100, policy: {type: jsq}, hold: {patience: 150}, servers: [{id: a}]}",
                TOKEN);
        for (int job = 0; job < 9; job++) {
            service.post("busy/jobs", "client: 203.0.113." + job / 8, TOKEN);
        }
        service.post("busy/jobs", "wait: true", TOKEN);
        resize(1280, 2000);
        browser.get("about:blank");
        browser.get(service.url() + "/#busy");
        await("#live .figures", "Refused: could not finish in time");
        await("#routes .table", "Refused");
        await("#clients .table", "203.0.113.0/24");
        for (int job = 0; job < 50; job++) {
            service.post("busy/completions", "id: past" + job + "\nserver: a", TOKEN);
        }
        await("#bypassed", "went past Usher");
        photograph("refusals");
    }

    private static void aLearningSystemOpensOnItsTraffic() throws IOException {
        service.put(
                "odd",
                "{\"learn\": true, \"routes\": [{\"prefix\": \"/<img src=y>\"}], \"servers\": [{\"id\": \"<img src=x>\"}, {\"id\": \"b\"}]}",
                TOKEN);
        resize(360, 2000);
        browser.get(service.url() + "/#odd");
        await("#live .table", "<img src=x>");
        for (int job = 0; job < 3; job++) {
            service.get(
                    "/v1/systems/odd/pick",
                    ArrayUtils.addAll(TOKEN, "X-Request-Id", "j" + job, "X-Job-Class", "/<img src=y>"));
            service.post("odd/completions", "id: j" + job, TOKEN);
        }
        await("#routes .table", "/<img src=y>");
        await("#latest .table", "least-connections");
        assertThat(await("#live .message", "least-connections decides")).contains("still learning");
        assertThat(find("#summary").getText()).doesNotContain("lwl");
        assertThat(browser.findElements(By.cssSelector("section:not(.live)"))).noneMatch(WebElement::isDisplayed);
        find("#live button").sendKeys(Keys.ENTER);
        await("#live .table", "drained");
        await("#status", "Healthy");
        browser.switchTo().activeElement().sendKeys(Keys.ENTER);
        RunningService.await(
                () -> service.get("/v1/systems/odd/state", TOKEN)
                        .json()
                        .at("/servers/0/available")
                        .asBoolean(),
                back -> back);
        photograph("narrow");
        assertThat(browser.executeScript(
                        "return [document.images.length, document.documentElement.scrollWidth <= innerWidth]"))
                .isEqualTo(List.of(0L, true));
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
                .allMatch(entry -> entry.getMessage().matches(".*status of (401|422).*"));
    }

    @Test
    void swaggerUiGetsADecisionFromItsExample() throws IOException {
        resize(1300, 2200);
        browser.get(service.url() + "/swagger-ui.html");
        find("button.authorize").click();
        find(".modal-ux input").sendKeys("s3cret", Keys.ENTER);
        find(".modal-ux .close-modal").click();
        find("#operations-Decisions-decide .opblock-summary-control").click();
        find("#operations-Decisions-decide .try-out__btn").click();
        find("#operations-Decisions-decide .execute").click();
        assertThat(await(".live-responses-table", "breakdown")).contains("\"server\": \"secondary\"");
        photograph("swagger");
        browser.manage().logs().get(LogType.BROWSER);
    }
}
