(* Enclosures in fixed point: [Ball m r] holds the x with |x * 2^bits - m| <= r. *)
From Bignums Require Export BigZ.
Require Export Basics.

Definition real (z : bigZ) := IZR (BigZ.to_Z z).
Lemma real_add a b : real (a + b) = real a + real b.
Proof. unfold real. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_sub a b : real (a - b) = real a - real b.
Proof. unfold real. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma real_mul a b : real (a * b) = real a * real b.
Proof. unfold real. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_opp a : real (- a) = - real a.
Proof. unfold real. now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma real_abs a : real (BigZ.abs a) = Rabs (real a).
Proof. unfold real. now rewrite BigZ.spec_abs, abs_IZR. Qed.
Lemma real_0 : real 0 = 0. Proof. reflexivity. Qed.
Lemma real_1 : real 1 = 1. Proof. reflexivity. Qed.
Lemma real_2 : real 2 = 2. Proof. reflexivity. Qed.
#[export] Hint Rewrite real_add real_sub real_mul real_opp real_abs real_0 real_1 real_2 : real.
Lemma real_less a b : BoolSpec (real a < real b) (real b <= real a) (BigZ.ltb a b).
Proof.
  rewrite BigZ.spec_ltb. destruct (Z.ltb_spec (BigZ.to_Z a) (BigZ.to_Z b)); constructor;
    [now apply IZR_lt|now apply IZR_le].
Qed.
Lemma floor_ok a b : 0 < IZR b -> IZR (a / b) * IZR b <= IZR a < (IZR (a / b) + 1) * IZR b.
Proof.
  intros B%lt_IZR. rewrite <- (plus_IZR _ 1), <- !mult_IZR.
  pose proof (Z.div_mod a b). pose proof (Z.mod_pos_bound a b). split; [apply IZR_le|apply IZR_lt]; lia.
Qed.

Definition over (a b : bigZ) := (a / b + 1)%bigZ.
Lemma over_ok a b x : 0 < real b -> x * real b <= real a -> x <= real (over a b).
Proof.
  intros B. pose proof (floor_ok (BigZ.to_Z a) _ B). unfold over. autorewrite with real.
  unfold real in *. rewrite BigZ.spec_div. nra.
Qed.

Inductive ball := Ball (m r : bigZ) | Wide.

Definition sign_is c x := match c with Lt => x < 0 | Eq => x = 0 | Gt => 0 < x end.

Section Precision.
Variable bits : bigN.
Definition up z := BigZ.shiftl z (BigZ.Pos bits).
Definition down z := BigZ.shiftr z (BigZ.Pos bits).
Definition scale := IZR (2 ^ BigN.to_Z bits).
Lemma scale_pos : 0 < scale.
Proof. apply IZR_lt, Z.pow_pos_nonneg; [lia|apply BigN.spec_pos]. Qed.
Lemma real_up z : real (up z) = real z * scale.
Proof. unfold real, up. now rewrite BigZ.spec_shiftl, Z.shiftl_mul_pow2, mult_IZR by apply BigN.spec_pos. Qed.
Lemma real_down z : real (down z) * scale <= real z < (real (down z) + 1) * scale.
Proof.
  unfold real, down. rewrite BigZ.spec_shiftr, Z.shiftr_div_pow2 by apply BigN.spec_pos.
  apply floor_ok, scale_pos.
Qed.
Hint Rewrite real_up : real.

Definition holds b x := match b with Ball m r => Rabs (x * scale - real m) <= real r | Wide => True end.

Definition ball_int z := Ball (up z) 0.
Definition ball_opp a := match a with Ball m r => Ball (- m) r | Wide => Wide end.
Definition ball_add a b := match a, b with Ball m r, Ball n s => Ball (m + n) (r + s) | _, _ => Wide end.
Definition ball_mul a b := match a, b with
  | Ball m r, Ball n s => Ball (down (m * n)) (down ((BigZ.abs m + r) * s + BigZ.abs n * r) + 2)
  | _, _ => Wide end.
Definition ball_div a b := match a, b with
  | Ball m r, Ball n s => if BigZ.ltb s (BigZ.abs n) then let q := (up m / n)%bigZ in
      Ball q (over (up r + BigZ.abs (up m - q * n) + BigZ.abs q * s) (BigZ.abs n - s)) else Wide
  | _, _ => Wide end.
Definition ball_sqrt a := match a with
  | Ball m r => let q := (BigZ.sqrt (up (BigZ.abs m + r)) + 1)%bigZ in
      if BigZ.ltb 0 q then Ball q (over (up r + BigZ.abs (up m - q * q)) q) else Wide
  | Wide => Wide end.
Definition ball_sign a := match a with
  | Ball m r => if BigZ.ltb r m then Some Gt else if BigZ.ltb r (- m) then Some Lt else None
  | Wide => None end.

Lemma product a b c d : Rabs a <= c -> Rabs b <= d -> - (c * d) <= a * b <= c * d.
Proof. intros. extremes; nra. Qed.

Lemma ball_int_ok z : holds (ball_int z) (real z).
Proof. simpl. autorewrite with real. extremes; lra. Qed.
Lemma ball_opp_ok a x : holds a x -> holds (ball_opp a) (- x).
Proof. destruct a; simpl; auto. autorewrite with real. intros. extremes; lra. Qed.
Lemma ball_add_ok a b x y : holds a x -> holds b y -> holds (ball_add a b) (x + y).
Proof. destruct a, b; simpl; auto. autorewrite with real. intros. extremes; lra. Qed.
Lemma ball_mul_ok a b x y : holds a x -> holds b y -> holds (ball_mul a b) (x * y).
Proof.
  destruct a as [m r|], b as [n s|]; cbn [holds ball_mul]; auto. intros A B. pose proof scale_pos.
  pose proof (real_down (m * n)). pose proof (real_down ((BigZ.abs m + r) * s + BigZ.abs n * r)).
  autorewrite with real in *. pose proof (product _ _ _ _ A B).
  pose proof (product _ _ _ _ (Rle_refl (Rabs (real m))) B).
  pose proof (product _ _ _ _ (Rle_refl (Rabs (real n))) A).
  apply Rabs_le. split; apply (Rmult_le_reg_r scale); lra.
Qed.
Lemma ball_div_ok a b x y : holds a x -> holds b y -> holds (ball_div a b) (x / y).
Proof.
  destruct a as [m r|], b as [n s|]; cbn [holds ball_div]; auto. intros A B. pose proof scale_pos.
  destruct (real_less s (BigZ.abs n)) as [L|]; [|easy]. generalize (up m / n)%bigZ. intros q.
  apply over_ok; autorewrite with real in *; [lra|].
  assert (N : Rabs (real n) - real s <= Rabs (y * scale)) by (clear A; extremes; lra).
  assert (y <> 0) by (intros ->; rewrite Rmult_0_l, Rabs_R0 in N; lra).
  eapply Rle_trans; [apply Rmult_le_compat_l; [apply Rabs_pos|exact N]|]. rewrite <- Rabs_mult.
  replace (_ * (y * scale)) with (x * scale * scale - real q * (y * scale)) by now field.
  pose proof (product _ scale _ scale A ltac:(rewrite Rabs_right; lra)).
  pose proof (product _ _ _ _ (Rle_refl (Rabs (real q))) B).
  clear A B N L. set (k := Rabs (real q)) in *. clearbody k. extremes; lra.
Qed.
Lemma ball_sqrt_ok a x : holds a x -> holds (ball_sqrt a) (sqrt x).
Proof.
  destruct a as [m r|]; cbn [holds ball_sqrt]; auto. intros A. pose proof scale_pos.
  generalize (BigZ.sqrt (up (BigZ.abs m + r)) + 1)%bigZ. intros q.
  destruct (real_less 0 q) as [L|]; [|easy]. apply over_ok; autorewrite with real in *; [lra|].
  pose proof (product _ scale _ scale A ltac:(rewrite Rabs_right; lra)). clear A.
  apply Rle_trans with (Rabs (x * scale * scale - real q * real q)); [|extremes; lra].
  destruct (Rle_dec 0 x) as [P|].
  - rewrite <- (sqrt_sqrt x P) at 2. assert (Z : 0 <= sqrt x * scale) by (pose proof (sqrt_pos x); nra).
    replace (sqrt x * sqrt x * scale * scale) with (sqrt x * scale * (sqrt x * scale)) by ring.
    clear - L Z. set (z := sqrt x * scale) in *. clearbody z. extremes; nra.
  - rewrite sqrt_neg_0 by lra. assert (x * (scale * scale) <= 0) by nra. extremes; nra.
Qed.
Lemma ball_sign_ok a x c : holds a x -> ball_sign a = Some c -> sign_is c x.
Proof.
  destruct a as [m r|]; [|easy]. cbn [holds ball_sign]. pose proof scale_pos.
  destruct (real_less r m), (real_less r (- m)); autorewrite with real in *; intros A [= <-];
    simpl; extremes; nra.
Qed.
End Precision.
