import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.Scanner;

/** -exec COMMAND -seed N -novis generates, runs and scores in one. A wrong answer scores -1. */
public class Tester {
    public static void main(String[] words) throws IOException {
        List<String> args = List.of(words);
        if (!args.contains("-novis")) {
            throw new IllegalStateException("there is no screen");
        }
        Random random = new Random(Long.parseLong(args.get(args.indexOf("-seed") + 1)));
        long began = System.currentTimeMillis();
        Process solver = new ProcessBuilder(args.get(args.indexOf("-exec") + 1).split(" ")).start();
        double score = -1;
        try {
            score = play(random, new PrintStream(solver.getOutputStream(), true), new Scanner(solver.getInputStream()));
        } catch (NoSuchElementException | IllegalArgumentException e) {
            System.out.println("Wrong answer: " + e.getMessage());
        }
        solver.getErrorStream().transferTo(System.out);
        System.out.println("Score = " + score + ", RunTime = " + (System.currentTimeMillis() - began) + " ms");
    }

    static double play(Random random, PrintStream questions, Scanner replies) {
        int n = 20 + random.nextInt(40), capacity = 10 * n, load = 0;
        questions.println(n + " " + capacity);
        for (int i = 0; i < n; i++) {
            int weight = 1 + random.nextInt(100);
            questions.println(weight);
            load += replies.nextInt() * weight;
        }
        if (load > capacity) {
            throw new IllegalArgumentException("overloaded by " + (load - capacity));
        }
        return load / 8.0;
    }
}
