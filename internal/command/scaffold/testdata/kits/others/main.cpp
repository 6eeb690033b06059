#include <iostream>
// quench:begin
// quench:end
int main() {
    int n, room, weight;
    for (std::cin >> n >> room; n-- && std::cin >> weight;) {
        bool load = weight + Margin <= room;
        room -= load * weight;
        std::cout << load << std::endl;
    }
}
