// Anneals a toy problem: the shortest round trip through some cities.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <numeric>
#include <random>
#include <vector>

// quench:begin
// quench:end

// The toy stops early, so that trying quench is quick. With 0 it searches for as long as it may.
constexpr long long moves = 100000;

const auto start = std::chrono::steady_clock::now();

// Returns how much of the time is used, from 0 to 1. A tenth is held back for starting and printing.
double time_used() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / (0.9 * TimeLimit);
}

int main() {
    int n;
    std::cin >> n;
    std::vector<double> x(n), y(n);
    for (int i = 0; i < n; i++) std::cin >> x[i] >> y[i];
    std::vector<int> tour(n);
    std::iota(tour.begin(), tour.end(), 0);
    // The way between the cities at two places of the tour.
    auto way = [&](int i, int j) {
        int a = tour[(i + n) % n], b = tour[j % n];
        return std::hypot(x[a] - x[b], y[a] - y[b]);
    };

    std::mt19937_64 rng(Seed);
    auto uniform = [&] { return (rng() >> 11) * 0x1p-53; };
    double temperature = StartTemp;
    for (long long move = 0; n > 3; move++) {
        if (move % 256 == 0) {
            double progress = std::max(time_used(), moves ? double(move) / moves : 0);
            if (progress >= 1) break;
            temperature = StartTemp * std::pow(EndTemp / StartTemp, progress);
        }
        int span = 1 + rng() % std::min(MaxSpan, n - 2);
        int i = rng() % (n - span), j = i + span;
        bool reverse = span == 1 || uniform() < ReverseShare;
        double change = way(i - 1, j) + way(i, j + 1) - way(i - 1, i) - way(j, j + 1);
        if (!reverse) change += way(j, i + 1) + way(j - 1, i) - way(i, i + 1) - way(j - 1, j);
        if (change > -temperature * std::log(1 - uniform())) continue;
        if (reverse) {
            std::reverse(tour.begin() + i, tour.begin() + j + 1);
        } else {
            std::swap(tour[i], tour[j]);
        }
    }
    for (int city : tour) std::cout << city << '\n';
}
