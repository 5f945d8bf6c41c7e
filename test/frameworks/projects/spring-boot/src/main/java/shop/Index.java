package shop;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Index {
  @GetMapping("/")
  public String answer() {
    return "first answer";
  }
}
